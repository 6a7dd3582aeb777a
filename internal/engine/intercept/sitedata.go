package intercept

import (
	"net/http"
	"strings"

	"github.com/chromedp/cdproto/storage"

	"github.com/onsi/biloba/internal/engine/cookie"
	"github.com/onsi/biloba/internal/wire"
)

// storeCookies stores the cookies of a response that Chrome would not take from a connection.
func (x *Exchange) storeCookies(lines []string) {
	address := originOf(x.URL)
	address.Path = x.request().URL.Path
	for _, line := range lines {
		// Chrome takes names and values, such as JSON, that net/http does not.
		pair, attributes, _ := strings.Cut(line, ";")
		name, value, _ := strings.Cut(pair, "=")
		if c, err := http.ParseSetCookie("name=value;" + attributes); err == nil {
			c.Name, c.Value = strings.TrimSpace(name), strings.TrimSpace(value)
			_ = x.router.config.Cookies(x.target.Page).Set(x.ctx, []cookie.Cookie{cookie.FromResponse(c, address)}) // Chrome ignores a bad one too.
		}
	}
}

// clearSiteData does for the request's origin what Clear-Site-Data asks, since Chrome heeds that
// header only in a response from the origin itself.
func (x *Exchange) clearSiteData(header http.Header) {
	asked := strings.Join(header.Values("Clear-Site-Data"), ",")
	if asked == "" || !isTrustworthy(x.URL) {
		return
	}
	var types []string
	if strings.Contains(asked, `"storage"`) || strings.Contains(asked, `"*"`) {
		types = append(types, "local_storage,indexeddb,cache_storage,service_workers,file_systems,storage_buckets")
	}
	if strings.Contains(asked, `"cookies"`) || strings.Contains(asked, `"*"`) {
		types = append(types, "cookies")
	}
	if len(types) > 0 {
		_ = wire.Send(x.target.Page.Main(), storage.ClearDataForOrigin,
			storage.ClearDataForOriginParams{Origin: originText(x.URL), StorageTypes: strings.Join(types, ",")}).Wait(x.ctx, nil)
	}
}
