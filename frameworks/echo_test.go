package frameworks_test

import (
	"fmt"
	"io"
	"net/http"
	"net/url"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"
	. "github.com/onsi/ginkgo/v2"
)

type echoPages struct{}

func (echoPages) Render(w io.Writer, page string, data any, c echo.Context) error {
	v := data.(view)
	v.Token, _ = c.Get("csrf").(string)
	return pages.ExecuteTemplate(w, page, v)
}

// echoApp has Echo's own middleware, whose CSRF check goes by Sec-Fetch-Site, or else by a token.
func echoApp(feed newsFeed) http.Handler {
	app := echo.New()
	app.Logger.SetOutput(GinkgoWriter)
	app.Renderer = echoPages{}
	app.Pre(middleware.RemoveTrailingSlashWithConfig(middleware.TrailingSlashConfig{RedirectCode: http.StatusMovedPermanently}))
	app.Use(middleware.RequestID(), middleware.Secure(), middleware.BodyLimit("4M"),
		middleware.GzipWithConfig(middleware.GzipConfig{Skipper: echo.Context.IsWebSocket}),
		middleware.CSRFWithConfig(middleware.CSRFConfig{TokenLookup: "form:token", CookiePath: "/", CookieHTTPOnly: true}))
	become := func(c echo.Context, user string, maxAge int, then string) error {
		c.SetCookie(&http.Cookie{Name: "session", Value: url.QueryEscape(user), Path: "/", MaxAge: maxAge, HttpOnly: true, Secure: c.IsTLS(), SameSite: http.SameSiteStrictMode})
		return c.Redirect(http.StatusSeeOther, then)
	}
	app.GET("/login", func(c echo.Context) error { return c.Render(http.StatusOK, "login", view{}) })
	app.POST("/login", func(c echo.Context) error { return become(c, c.FormValue("user"), 3600, "/home#top") })

	private := func(handler func(c echo.Context, user string) error) echo.HandlerFunc {
		return func(c echo.Context) error {
			if cookie, _ := c.Cookie("session"); cookie != nil {
				user, _ := url.QueryUnescape(cookie.Value)
				return handler(c, user)
			}
			return c.Redirect(http.StatusFound, "/login")
		}
	}
	app.GET("/home", private(func(c echo.Context, user string) error { return c.Render(http.StatusOK, "home", view{User: user}) }))
	app.POST("/logout", private(func(c echo.Context, _ string) error { return become(c, "", -1, "/home") }))
	app.POST("/upload", private(func(c echo.Context, _ string) error {
		header, err := c.FormFile("file")
		if err != nil {
			return err
		}
		return c.Render(http.StatusOK, "result", receipt(header))
	}))
	app.GET("/news", private(func(c echo.Context, _ string) error {
		defer func() { feed.left <- struct{}{} }()
		c.Response().Header().Set(echo.HeaderContentType, "text/event-stream")
		for item, ok := feed.next(c.Request()); ok; item, ok = feed.next(c.Request()) {
			_, _ = fmt.Fprintf(c.Response(), "event: item\ndata: %s\n\n", item)
			c.Response().Flush()
		}
		return nil
	}))
	app.GET("/chat/:library", private(func(c echo.Context, user string) error {
		chats[c.Param("library")](c.Response(), c.Request(), user)
		return nil
	}))
	return app
}
