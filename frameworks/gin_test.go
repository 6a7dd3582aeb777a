package frameworks_test

import (
	"io"
	"net/http"

	"github.com/gin-contrib/gzip"
	"github.com/gin-gonic/gin"
	. "github.com/onsi/ginkgo/v2"
)

func init() { gin.SetMode(gin.TestMode) }

// ginApp has Gin's own cookies, binding and streams. It has no Recovery, so that a panic fails the spec.
func ginApp(feed newsFeed) http.Handler {
	app := gin.New()
	app.SetHTMLTemplate(pages)
	app.Use(gin.LoggerWithWriter(GinkgoWriter), gzip.Gzip(gzip.DefaultCompression))
	become := func(c *gin.Context, user string, maxAge int, then string) {
		c.SetSameSite(http.SameSiteLaxMode)
		c.SetCookie("session", user, maxAge, "/", "", c.Request.TLS != nil, true)
		c.Redirect(http.StatusSeeOther, then)
	}
	app.GET("/login", func(c *gin.Context) { c.HTML(http.StatusOK, "login", view{}) })
	app.POST("/login", func(c *gin.Context) {
		var form struct {
			User string `form:"user" binding:"required"`
		}
		if c.Bind(&form) == nil {
			become(c, form.User, 3600, "/home#top")
		}
	})

	private := app.Group("/", func(c *gin.Context) {
		user, err := c.Cookie("session")
		if err != nil {
			c.Redirect(http.StatusFound, "/login")
			c.Abort()
		}
		c.Set("user", user)
	})
	private.GET("/home", func(c *gin.Context) { c.HTML(http.StatusOK, "home", view{User: c.GetString("user")}) })
	private.POST("/logout", func(c *gin.Context) { become(c, "", -1, "/home") })
	private.POST("/upload", func(c *gin.Context) {
		header, err := c.FormFile("file")
		if err != nil {
			c.String(http.StatusBadRequest, "%v", err)
			return
		}
		c.HTML(http.StatusOK, "result", receipt(header))
	})
	private.GET("/news", func(c *gin.Context) {
		defer func() { feed.left <- struct{}{} }()
		c.Stream(func(io.Writer) bool {
			item, ok := feed.next(c.Request)
			if ok {
				c.SSEvent("item", item)
			}
			return ok
		})
	})
	private.GET("/chat/:library", func(c *gin.Context) { chats[c.Param("library")](c.Writer, c.Request, c.GetString("user")) })
	return http.NewCrossOriginProtection().Handler(app)
}
