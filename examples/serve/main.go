// Command serve runs the example app, so that you can try it in your own browser.
package main

import (
	"flag"
	"log"
	"net/http"

	"github.com/onsi/biloba/examples/shoppinglist"
)

func main() {
	addr := flag.String("addr", "localhost:8080", "the address to listen on")
	flag.Parse()
	log.Printf("Open http://%s and sign in as alice (apples) or bob (bagels).", *addr)
	log.Fatal(http.ListenAndServe(*addr, shoppinglist.New()))
}
