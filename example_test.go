package biloba_test

import (
	"fmt"
	"html"
	"net/http"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// b stands for a suite's root tab. It stays nil here: go test runs only the examples that have an
// Output comment, and those need no browser. The others are the bodies of specs.
var b *biloba.Biloba

// A suite starts Chrome once, connects each parallel process to it, and cleans the tab before each
// spec. In a test file, put "var _ =" before each of these three calls.
func Example() {
	SynchronizedBeforeSuite(func() {
		biloba.SpinUpChrome(GinkgoT(), biloba.StartingWindowSize(1280, 720))
	}, func() {
		b = biloba.ConnectToChrome(GinkgoT(), biloba.BilobaConfigBaseURL("http://localhost:8080"))
	})

	BeforeEach(func() { b.Prepare() }, OncePerOrdered)

	It("greets by name", func() {
		b.Navigate("/greeting")
		b.SetValue(b.ByLabel("Name"), "Gopher")
		b.Click(b.ByRole("button").WithName("Greet"))
		Eventually("#out").Should(b.HaveText("Hello, Gopher"))
	})
}

// An ordinary Go test needs neither Ginkgo nor Gomega. Its package's TestMain calls
// os.Exit(biloba.Main(m)).
func ExampleOpen() {
	testGreeting := func(t *testing.T) {
		t.Parallel()
		b := biloba.Open(t).WithTimeout(2 * time.Second)
		b.Navigate("http://localhost:8080/greeting")
		b.SetValue(b.ByLabel("Name"), "Gopher")
		b.Click(b.ByRole("button").WithName("Greet"))
		if got := b.InnerText("#out"); got != "Hello, Gopher" {
			t.Errorf("the greeting is %q", got)
		}
	}
	_ = testGreeting // In a test file, this is func TestGreeting.
}

func ExampleBiloba_Click() {
	b.Navigate("/editor")

	// With a selector, the click happens now or fails the spec.
	b.Click("#save")

	// Without one, Click is a matcher. This waits until the button is visible and enabled, and clicks once.
	Eventually("#publish").Should(b.Click())

	// Options aim the click and hold modifier keys.
	b.Click("canvas", b.At(40, 25), b.Shift())
}

func ExampleBiloba_WithTimeout() {
	b.Navigate("/editor")

	// Each action and getter of the view retries for up to five seconds.
	waiting := b.WithTimeout(5 * time.Second)
	waiting.Click("#save")
	Expect(waiting.InnerText(".toast")).To(Equal("Saved"))
}

// Only trusted input triggers CSS :hover, and only a realistic click fails when another element
// covers its target.
func ExampleBiloba_Realistic() {
	b.Navigate("/menu")
	user := b.Realistic()
	user.Hover("#account")
	Eventually(b.ByRole("link").WithName("Orders")).Should(user.Click())
	Eventually(b).Should(b.HaveURL(HaveSuffix("/orders")))
}

func ExampleBiloba_Frame() {
	b.Navigate("/checkout")

	// The view that makes an action or a matcher decides in which document it looks.
	payment := b.Frame("#payment")
	Eventually(b.ByLabel("Card number")).Should(payment.SetValue("4242 4242 4242 4242"))
	payment.Click(b.ByRole("button").WithName("Pay"))

	Eventually(b.ByRole("status")).Should(b.HaveText("Thank you"))
}

func ExampleBiloba_SetValue() {
	b.Navigate("/booking")
	b.SetValue("#email", "gopher@example.com")
	b.SetValue("#nights", 3)
	b.SetValue("#breakfast", true)                      // a checkbox
	b.SetValue("[name=room]", "double")                 // a radio group, by the value to check
	b.SetValue("#extras", []string{"parking", "sauna"}) // a select with the attribute multiple

	Expect("#nights").To(b.HaveValue("3"))
	Expect("#extras").To(b.HaveValue(ConsistOf("sauna", "parking")))
}

// Fill leaves the focus in the field, so the keys that follow reach it.
func ExampleBiloba_Fill() {
	b.Fill(b.ByRole("searchbox"), "desk lamp")
	b.Press(biloba.Keys.Enter)

	Eventually(b.ByRole("heading")).Should(b.HaveText("Results for desk lamp"))
}

// In <option value="1">2</option><option value="2">3</option>, the plain "2" would choose the second.
func ExampleBiloba_ValueLabel() {
	b.SetValue("#guests", b.ValueLabel("2"))

	Expect("#guests").To(b.HaveValue("1"))
	Expect("#guests").To(b.HaveValue(b.ValueLabel("2")))
}

// Type presses real keys, for pages that listen to keydown.
func ExampleBiloba_Type() {
	b.Navigate("/search")
	b.Type(b.ByLabel("City"), "Lisbon", biloba.Keys.Enter)
	Eventually("#results li").Should(b.EachHaveInnerText("Lisbon, Portugal", "Lisbon, Maine"))

	// Press sends keys to whatever has the focus.
	b.Press(b.Ctrl(), "a")
	b.Press(biloba.Keys.Backspace)
	Expect(b.ByLabel("City")).To(b.HaveValue(""))
}

// One call reads several properties of every match.
func ExampleBiloba_GetPropertiesForEach() {
	b.Navigate("/cart")
	lines := b.GetPropertiesForEach("#cart input", "name", "valueAsNumber")
	Expect(lines.GetString("name")).To(ConsistOf("tea", "scones"))
	Expect(lines.Find("name", "tea").GetInt("valueAsNumber")).To(Equal(2))
}

// The outline names only what matters to the spec. The page may have more.
func ExampleBiloba_HaveOutline() {
	b.Navigate("/login")
	Eventually(b).Should(b.HaveOutline(`
		heading "Sign in"
		form
			textbox "User"
			button "Log in" [disabled=false]
	`))
}

// A poll can miss an element that shows briefly, and cannot prove that one never showed.
func ExampleBiloba_Watch() {
	b.Navigate("/editor")
	toasts, banners := b.Watch(".toast"), b.Watch(".error-banner")

	b.Click("#save")

	Eventually(toasts.Texts).Should(ContainElement("Saved"))
	Expect(banners.Appeared()).To(BeFalse())
}

func ExampleBiloba_Run() {
	b.Navigate("/cart")

	// A pointer receives the result, decoded as JSON.
	var size struct{ Width, Height int }
	b.Run(`({width: innerWidth, height: innerHeight})`, &size)
	Expect(size.Width).To(BeNumerically(">", size.Height))

	// RunAsync awaits, and EvaluateTo polls.
	var stock map[string]int
	b.RunAsync(`(await fetch("/api/stock")).json()`, &stock)
	Expect(stock).To(HaveKey("tea"))
	Eventually(`document.fonts.status`).Should(b.EvaluateTo("loaded"))
}

// A new tab has cookies and storage of its own, so it can play a second user.
func ExampleBiloba_NewTab() {
	b.Navigate("/shop")
	admin := b.NewTab().Navigate("/admin")
	admin.Click("#close-shop")

	Eventually("#state").Should(admin.HaveText("Closed"))
	Eventually("#banner").Should(b.HaveText("We are closed"))
}

// A spawned tab is one that the page opened, with window.open or target="_blank".
func ExampleBiloba_HaveSpawnedTab() {
	b.Navigate("/orders")
	b.Click("#print-receipt")

	isReceipt := b.TabWithTitle("Receipt")
	Eventually(b).Should(b.HaveSpawnedTab(isReceipt))

	receipt := b.AllSpawnedTabs().Find(isReceipt)
	Eventually("#total").Should(receipt.HaveText("12.50"))
}

// Register the handler before the action that opens the dialog.
func ExampleBiloba_HandlePromptDialogs() {
	b.Navigate("/editor")
	b.HandlePromptDialogs().MatchingMessage("New name?").WithText("Q3 report")
	b.Click("#rename")

	Eventually("h1").Should(b.HaveText("Q3 report"))
	Expect(b.Dialogs().MostRecent()).To(HaveField("DefaultPrompt", "Untitled"))
}

func ExampleBiloba_HaveCompleteDownload() {
	b.Navigate("/orders")
	b.Click("#export")

	isExport := b.DownloadWithFilename(HaveSuffix(".csv"))
	Eventually(b).Should(b.HaveCompleteDownload(isExport))

	export := b.AllCompleteDownloads().Find(isExport)
	Expect(string(export.Content())).To(HavePrefix("id,total\n"))
}

// A route needs no listener, so an app can be served under a host name that does not exist.
func ExampleBiloba_Route() {
	shop := http.NewServeMux()
	shop.HandleFunc("GET /products/{name}", func(w http.ResponseWriter, r *http.Request) {
		_, _ = fmt.Fprintf(w, "<!doctype html><h1>%s</h1>", html.EscapeString(r.PathValue("name")))
	})
	b.Route(HavePrefix("https://shop.test/"), shop)

	b.Navigate("https://shop.test/products/tea")
	Expect("h1").To(b.HaveText("tea"))
}

func ExampleBiloba_StubRequest() {
	b.StubRequest("/api/cart", biloba.StubResponse{Status: http.StatusConflict, Body: `{"error": "Sold out"}`})
	b.Navigate("/shop")
	b.Click("#add")

	Eventually(b.ByRole("alert")).Should(b.HaveText("Sold out"))
	Expect(b).To(b.HaveMadeRequest("/api/cart").WithMethod("POST").WithBody(MatchJSON(`{"sku": 7}`)))
}

// Holding a response keeps the page in its loading state for as long as the spec needs.
func ExampleBiloba_HoldResponse() {
	b.Navigate("/shop")
	hold := b.HoldResponse("/api/cart")
	b.Click("#add")

	hold.Await()
	Expect("#spinner").To(b.BeVisible())

	hold.Release()
	Eventually("#spinner").ShouldNot(b.BeVisible())
}

// A State holds cookies and localStorage. It marshals to JSON, so a SynchronizedBeforeSuite can log
// in once and pass it to every process.
func ExampleBiloba_SaveState() {
	b.Navigate("/login")
	b.SetValue(b.ByLabel("User"), "admin")
	b.Click(b.ByRole("button").WithName("Log in"))
	Eventually(b).Should(b.HaveCookie("session"))
	loggedIn := b.SaveState()

	tab := b.NewTab()
	tab.RestoreState(loggedIn)
	tab.Navigate("/account")
	Expect("h1").To(tab.HaveText("Welcome, admin"))
}

// Install the clock before the page loads. It stands still until the spec moves it.
func ExampleBiloba_InstallClock() {
	clock := b.InstallClock(time.Date(2031, 3, 4, 9, 0, 0, 0, time.UTC))
	b.Navigate("/account")

	clock.RunFor(30 * time.Minute)
	Eventually("h1").Should(b.HaveText("Logged out"))
}

func ExampleBiloba_SetLocale() {
	b.SetLocale("de-DE")
	b.Navigate("/invoice")
	Expect("#total").To(b.HaveText("1.234,50"))
}

// Run once with BILOBA_UPDATE_SCREENSHOTS=true to write the baselines, and commit them.
func ExampleBiloba_HaveScreenshot() {
	b.Navigate("/invoice")
	Eventually("#total").Should(b.HaveScreenshot("invoice/total"))
	Eventually(b).Should(b.HaveScreenshot("invoice/page", biloba.Mask(".clock"), biloba.Tolerance(0.001)))
}

// A locator is an immutable value: each method returns a narrower one. Failure messages show it as
// the Go expression that built it.
func ExampleLocator() {
	row := b.ByRole("row").ContainingText("Green tea")
	remove := b.ByRole("button").WithName("Remove").Within(row)
	fmt.Println(row)
	fmt.Println(remove)
	// Output:
	// ByRole("row").ContainingText("Green tea")
	// ByRole("button").WithName("Remove").Within(ByRole("row").ContainingText("Green tea"))
}

// This finds a cell by its text, moves up to its row, and then down to a button in that row.
func ExampleXPath() {
	row := b.XPath("td").WithText("INV-17").Parent()
	fmt.Println(row.Descendant("button").WithText("Don't send"))
	// Output:
	// //td[text()='INV-17']/parent::*//button[text()="Don't send"]
}

// A position counts within the current step of the query.
func ExampleXPath_Nth() {
	fmt.Println(b.XPath("li").Nth(2))     // the second item of every list
	fmt.Println(b.XPath("(//li)").Nth(2)) // the second item on the page
	// Output:
	// //li[2]
	// (//li)[2]
}

func ExampleBiloba_XPredicate() {
	is := b.XPredicate()
	unpaid := b.XPath("tr").
		Or(is.WithAttr("data-state", "due"), is.WithAttr("data-state", "late")).
		Not(is.HasAttr("hidden"))
	fmt.Println(unpaid)
	// Output:
	// //tr[(@data-state='due') or (@data-state='late')][not(@hidden)]
}

// Invoke builds a script for Run or EvaluateTo. It encodes each argument as JSON, except a JSVar,
// which is an expression for the page to evaluate.
func ExampleJSFunc_Invoke() {
	store := b.JSFunc(`(key, value) => sessionStorage.setItem(key, value)`)
	fmt.Println(store.Invoke("motto", `It's "fine"`))
	fmt.Println(store.Invoke("opened", b.JSVar("Date.now()")))
	// Output:
	// ((key, value) => sessionStorage.setItem(key, value))(...["motto","It's \"fine\""])
	// ((key, value) => sessionStorage.setItem(key, value))(...["opened",Date.now()])
}

// In a spec, write Expect(cart).To(biloba.Resemble(...)).
func ExampleResemble() {
	cart := `{"id": "cart-17", "currency": "EUR", "items": [{"sku": "T-1", "price": 2}, {"sku": "S-4", "price": 3}]}`

	// Keys that are not named are ignored, and a matcher may stand at any depth.
	fmt.Println(biloba.Resemble(map[string]any{"id": HavePrefix("cart-")}).Match(cart))

	// A failure lists each difference by its path.
	prices := biloba.Resemble(map[string]any{"items": []map[string]any{{"price": 2}, {"price": 4}}})
	if ok, _ := prices.Match(cart); !ok {
		_, differences, _ := strings.Cut(prices.FailureMessage(cart), "but it differs:")
		fmt.Println(strings.TrimSpace(differences))
	}
	// Output:
	// true <nil>
	// items[1].price: 3, expected 4
}

// JavaScript numbers arrive as float64, and lists as []any. The getters convert them.
func ExampleProperties() {
	// As returned by b.GetProperties("#quantity", "valueAsNumber", "classList", "dataset.unit").
	field := biloba.Properties{"valueAsNumber": 2.0, "classList": []any{"narrow", "valid"}, "dataset.unit": nil}

	fmt.Println(field.GetInt("valueAsNumber"))
	fmt.Println(field.GetStringSlice("classList"))
	fmt.Printf("%q\n", field.GetString("dataset.unit"))
	// Output:
	// 2
	// [narrow valid]
	// ""
}

func ExampleSliceOfProperties_Filter() {
	// As returned by b.GetPropertiesForEach("#cart input", "name", "valueAsNumber").
	lines := biloba.SliceOfProperties{
		{"name": "tea", "valueAsNumber": 2.0},
		{"name": "scones", "valueAsNumber": 6.0},
		{"name": "jam", "valueAsNumber": 0.0},
	}

	fmt.Println(lines.Filter("valueAsNumber", BeNumerically(">", 0)).GetString("name"))
	fmt.Println(lines.Find("name", "scones").GetInt("valueAsNumber"))
	// Output:
	// [tea scones]
	// 6
}
