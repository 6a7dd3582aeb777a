// Package biloba drives Chrome from Ginkgo specs and from ordinary Go tests.
//
// All parallel processes of a suite share one Chrome, and each reuses one tab:
//
//	var b *biloba.Biloba
//
//	var _ = SynchronizedBeforeSuite(func() {
//		biloba.SpinUpChrome(GinkgoT())
//	}, func() {
//		b = biloba.ConnectToChrome(GinkgoT())
//	})
//
//	var _ = BeforeEach(func() { b.Prepare() }, OncePerOrdered)
//
//	var _ = It("greets by name", func() {
//		b.Navigate("http://localhost:8080")
//		b.SetValue(b.ByLabel("Name"), "Gopher")
//		b.Click(b.ByRole("button").WithName("Greet"))
//		Eventually("#out").Should(b.HaveText("Hello, Gopher"))
//	})
//
// Methods fail the spec rather than return errors, apart from [Biloba.RunErr] and [Biloba.Close].
// Four rules hold everywhere:
//
//   - A selector is a CSS string, an [XPath] or a [Locator].
//   - An expected value of type any is a Gomega matcher or a value to equal. A Go number equals
//     the same JavaScript number.
//   - An action has two forms. b.Click("#save") acts now and returns nil. b.Click() returns a matcher
//     that acts once, on the attempt that succeeds: Eventually("#save").Should(b.Click()).
//   - Selector and script builders work on a nil *Biloba, so table entries can use them.
//
// The sections below index the package by topic. The manual starts at docs/README.md in the
// repository. In the examples, b is the suite's tab, and a URL such as "/cart" is a page of the app
// under test.
//
// # Starting a suite
//
//   - With Ginkgo: [SpinUpChrome] starts the browser, [ConnectToChrome] opens a process's root tab,
//     and [Biloba.Prepare] cleans that tab before each spec.
//   - With package testing alone: [Main] runs the tests, and [Open] gives each one a clean tab.
//
// # Options
//
// [SpinUpChrome] and [Main] take [StartingWindowSize] and chromedp's allocator options.
// [ConnectToChrome] and [Open] take these:
//
//   - Addresses: [BilobaConfigBaseURL], [BilobaConfigWithChromeConnection]
//   - Waiting: [BilobaConfigAutoWait], [BilobaConfigCommandTimeout]
//   - Input: [BilobaConfigRealistic]
//   - Selectors: [BilobaConfigStrictSelectors], [BilobaConfigTestIDAttribute]
//   - State between specs: [BilobaConfigKeepState], [BilobaConfigKeepCache]
//   - Failures and debugging: [BilobaConfigFailOnPageErrors], [BilobaConfigArtifactsDir],
//     [BilobaConfigEnableDebugLogging]
//   - Screenshots on failure: [BilobaConfigDisableFailureScreenshots],
//     [BilobaConfigFailureScreenshotsSize]
//   - Screenshots in progress reports: [BilobaConfigDisableProgressReportScreenshots],
//     [BilobaConfigProgressReportScreenshotSize]
//
// # Views
//
// A view is another *Biloba for the same tab, with one setting changed. Views can be chained.
//
//   - [Biloba.WithTimeout] retries actions and getters, and [Biloba.Immediate] never does.
//   - [Biloba.Realistic] sends trusted input from Chrome in place of synthetic events, and
//     [Biloba.Synthetic] undoes that.
//   - [Biloba.Frame] works inside an iframe of any origin.
//
// # Navigation
//
//   - Go to a page: [Biloba.Navigate], [Biloba.NavigateWithStatus], [Biloba.StartNavigation]
//   - Move through the history: [Biloba.Back], [Biloba.Forward], [Biloba.Reload]
//   - Read or match the URL and title: [Biloba.Location], [Biloba.Title], [Biloba.HaveURL],
//     [Biloba.HaveTitle]
//
// # Tabs
//
//   - Open and close: [Biloba.NewTab], [Biloba.Close]
//   - List or match tabs and popups: [Biloba.AllTabs], [Biloba.AllSpawnedTabs], [Biloba.HaveTab],
//     [Biloba.HaveSpawnedTab]
//   - Filter them: [Biloba.TabWithURL], [Biloba.TabWithTitle], [Biloba.TabWithDOMElement] (also
//     named [Biloba.TabWithDOMNode])
//   - Identify a tab: [Biloba.BrowserContextID], [Biloba.GomegaString]
//
// # Finding elements
//
// A [Locator] finds elements by what a person sees or hears, and its methods narrow the matches.
// An [XPath] can move up and sideways in the tree.
//
//   - By role or label: [Biloba.ByRole], [Biloba.ByLabel], [Biloba.ByLabelContains]
//   - By text: [Biloba.ByText], [Biloba.ByTextContains], [Biloba.ByTextMatching]
//   - By attribute or CSS: [Biloba.ByPlaceholder], [Biloba.ByAltText], [Biloba.ByTitle],
//     [Biloba.ByTestID], [Biloba.ByCSS]
//   - By XPath: [Biloba.XPath], [Biloba.RelativeXPath], [Biloba.XPredicate]
//   - Narrow by words: [Locator.WithName], [Locator.WithNameMatching], [Locator.IgnoringCase]
//   - Leave out: [Locator.Visible], [Locator.Not], [Locator.NotWithin], [Locator.NotContaining]
//
// # Reading and matching elements
//
//   - Presence: [Biloba.HasElement], [Biloba.Exist], [Biloba.Count], [Biloba.HaveCount]
//   - State: [Biloba.BeVisible], [Biloba.BeEnabled], [Biloba.BeChecked], [Biloba.BeFocused],
//     [Biloba.BeClickable], [Biloba.BeInViewport], [Biloba.BeHidden], [Biloba.BeEditable]
//   - Text: [Biloba.HaveText], [Biloba.InnerText], [Biloba.HaveInnerText], [Biloba.InnerTextForEach],
//     [Biloba.EachHaveInnerText]
//   - Attributes and style: [Biloba.GetAttribute], [Biloba.HaveAttribute],
//     [Biloba.HaveClass], [Biloba.GetComputedStyle], [Biloba.HaveComputedStyle], [Biloba.HaveDescription]
//   - Position: [Biloba.GetBoundingBox], [Biloba.HaveBoundingBox], [Biloba.BeAbove], [Biloba.BeBelow],
//     [Biloba.BeLeftOf], [Biloba.BeRightOf], [Biloba.Encloses], [Biloba.Overlaps]
//   - Check every match: [Biloba.Each]
//   - Keep the value that matched: [Capture]
//   - A locator for each thing on the page: [Biloba.Explore]
//   - Roles, names and states as text: [Biloba.A11yOutline], [Biloba.HaveOutline]
//   - Elements that show too briefly for a poll: [Biloba.Watch]
//
// # Properties
//
//   - Of the first match: [Biloba.GetProperty], [Biloba.GetProperties], [Biloba.HaveProperty],
//     [Biloba.SetProperty]
//   - Of every match: [Biloba.GetPropertyForEach], [Biloba.GetPropertiesForEach],
//     [Biloba.EachHaveProperty], [Biloba.SetPropertyForEach]
//
// [Properties] and [SliceOfProperties] have typed getters for the results. [Resemble] matches a part
// of these, or of any other Go value or JSON text.
//
// # Pointer and keyboard
//
//   - Click: [Biloba.Click], [Biloba.DblClick], [Biloba.RightClick], [Biloba.MiddleClick],
//     [Biloba.Tap], [Biloba.ClickEach]
//   - Move and scroll: [Biloba.Hover], [Biloba.DragTo], [Biloba.ScrollWheel], [Biloba.ScrollIntoView]
//   - Drag by a distance, or over a text: [Biloba.DragBy], [Biloba.SelectText]
//   - Work the mouse one step at a time: [Biloba.Pointer], [Pointer]
//   - Give or take the focus: [Biloba.Focus], [Biloba.Blur]
//   - Send text and [Keys]: [Biloba.Type], [Biloba.Press], [Biloba.KeyDown], [Biloba.KeyUp]
//   - Copy and paste: [Biloba.ClipboardText], [Biloba.Paste]
//   - Aim at a point, or hold a modifier key: [Biloba.At], [Biloba.Shift], [Biloba.Ctrl],
//     [Biloba.Alt], [Biloba.Meta]
//
// # Forms
//
//   - Any kind of field: [Biloba.SetValue], [Biloba.GetValue], [Biloba.HaveValue]
//   - Replace text and keep the focus: [Biloba.Fill]
//   - An option by its text: [Biloba.ValueLabel]
//   - Uploads: [Biloba.SetUpload], [File]
//
// # JavaScript and the console
//
//   - Run a script: [Biloba.Run], [Biloba.RunErr], [Biloba.RunAsync], [Biloba.EvaluateTo]
//   - Pass Go values to it: [Biloba.JSFunc], [Biloba.JSVar]
//   - Call a method or a function on elements: [Biloba.InvokeOn], [Biloba.InvokeOnEach],
//     [Biloba.InvokeWith], [Biloba.InvokeWithEach]
//   - See what the page logged and threw: [Biloba.AllConsoleMessages], [Biloba.AllPageErrors],
//     [Biloba.AllowPageError]
//   - Put the server's log into failures and traces: [Biloba.LogHandler]
//
// For what Biloba does not cover, the field Context of a [Biloba] runs chromedp on the tab.
//
// # Network
//
//   - Answer requests: [Biloba.Route], [Biloba.StubRequest], [Biloba.AbortRequest]
//   - Change or delay them: [Biloba.ModifyRequest], [Biloba.ModifyResponse], [Biloba.HoldResponse]
//   - Pass them on, or end a route: [PassOn], [Route.Times]; edit a response in Go: [ResponseModifier.Using]
//   - Keep a value out of messages, traces and reports: [Biloba.Redact]
//   - Call the app as the tab would: [Biloba.HTTPClient]; answer its challenges: [Biloba.SetHTTPCredentials]
//   - See what was sent: [Biloba.AllRequests], [Biloba.HaveMadeRequest],
//     [Request.ResponseBody], [Biloba.AllWebSocketMessages], [Biloba.SaveHAR]
//   - Answer from a recording: [Biloba.ReplayHAR]
//   - Check calls and stubs against a description of the API: package [github.com/onsi/biloba/openapi]
//   - Wait until the page is quiet: [Biloba.BeNetworkIdle], [Biloba.BeSettled], [Biloba.IgnorePending]
//
// # Dialogs
//
//   - Choose the answer before a dialog opens: [Biloba.HandleAlertDialogs],
//     [Biloba.HandleConfirmDialogs], [Biloba.HandlePromptDialogs],
//     [Biloba.HandleBeforeunloadDialogs] (also named [Biloba.HandleBeforeUnloadDialogs])
//   - Remove a handler: [Biloba.RemoveDialogHandler]
//   - List past dialogs: [Biloba.Dialogs], each with its [DialogType]
//
// # Downloads
//
//   - List or match: [Biloba.AllDownloads], [Biloba.AllCompleteDownloads],
//     [Biloba.HaveCompleteDownload]
//   - Filter: [Biloba.DownloadWithFilename], [Biloba.DownloadWithURL], [Biloba.DownloadWithContent]
//
// # Cookies, storage and logins
//
//   - Cookies: [Biloba.SetCookie], [Biloba.GetCookies], [Biloba.ClearCookies], [Biloba.HaveCookie]
//   - Storage: [Biloba.LocalStorage], [Biloba.SessionStorage]
//   - Log in once for many specs: [Biloba.SaveState], [Biloba.RestoreState], [ReadState]
//
// # Time, place and device
//
//   - A fake clock: [Biloba.InstallClock], [Clock.RunFor], [Clock.FastForward], [Clock.SetFixedTime]
//   - Place: [Biloba.SetTimezone], [Biloba.SetLocale], [Biloba.SetGeolocation]
//   - The user's preferences: [Biloba.SetColorScheme], [Biloba.SetReducedMotion], [Biloba.SetMedia],
//     [Biloba.GrantPermissions]
//   - Window and device: [Biloba.SetWindowSize], [Biloba.WindowSize], [Biloba.EmulateDevice],
//     [Biloba.SetUserAgent]
//   - Connection: [Biloba.SetOffline], [Biloba.SetExtraHeaders]
//   - A script that runs first in each document: [Biloba.AddInitScript]
//
// # Screenshots
//
//   - Capture: [Biloba.CaptureScreenshot], [Biloba.CaptureScreenshotOf],
//     [Biloba.CaptureImgcatScreenshot]
//   - Compare with a committed picture: [Biloba.HaveScreenshot], whose options are [Mask],
//     [Tolerance] and [FullPage] (also the methods [Biloba.Mask], [Biloba.Tolerance] and [Biloba.FullPage])
package biloba
