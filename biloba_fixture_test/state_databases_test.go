package biloba_fixture_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding/unicode"

	"github.com/onsi/biloba"
)

var _ = Describe("IndexedDB in a saved state", Label("state"), func() {
	const tools = `<script src="/databases.js"></script>`
	parse := func(data string) (state biloba.State) {
		GinkgoHelper()
		Expect(json.Unmarshal([]byte(data), &state)).To(Succeed())
		return state
	}
	save := func() biloba.State {
		GinkgoHelper()
		data, err := json.MarshalIndent(b.SaveState(), "", " ")
		Expect(err).NotTo(HaveOccurred())
		return parse(string(data))
	}
	withDatabases := func(list string) string {
		return fmt.Sprintf(`{"version":2,"indexedDB":{%q:[%s]}}`, server.URL, list)
	}

	It("keeps every schema, key and value, for each origin, until Prepare", onOtherBrowsers, func() {
		here := servePage(tools)
		dumps := map[string]any{}
		for _, url := range []string{crossSite(here), here} {
			b.Navigate(url)
			dumps[url] = b.RunAsync(`await storeSamples(); return dump()`)
			Expect(dumps[url]).To(ContainElements("database samples 7", "bigint 1180591620717411303424", "Date(undefined undefined,number 1700000000123,)"))
		}
		b.Run(`Object.prototype.toJSON = Array.prototype.toJSON = () => "spoiled"; 0`)
		var state biloba.State
		Expect(outputOf(func() { state = save() })).To(BeEmpty())
		expectGenerators := func() {
			GinkgoHelper()
			Expect(b.RunAsync(`const db = await connect("samples")
				return Promise.all(["values", "people", "spent"].map(name => ask(db, name, s => s.add({})).catch(e => e.name)))`)).
				To(Equal([]any{101.0, 4.0, "ConstraintError"}))
		}
		expectGenerators()

		b.Prepare()
		b.RestoreState(state)
		for url, before := range dumps {
			b.Navigate(url)
			Expect(b.RunAsync(`dump()`)).To(Equal(before))
			expectGenerators()
		}
		b.Prepare()
		b.Navigate(here)
		Expect(b.RunAsync(`dump()`)).To(BeEmpty())
	})

	It("is there for Dexie's first query, is applied once, and is cleaned in place", func() {
		page := visit(fmt.Sprintf(`<script src=%q></script><script>
			const db = new Dexie("app")
			db.version(2).stores({friends: "++id, &name, *tags, [name+born]"})
			const atStart = db.friends.where("tags").equals("chess").toArray(all => all.map(f => f.id + f.name + f.born.getTime()))
		</script>`, npmFile("dexie/dist/dexie.min.js")))
		add := func(name string) {
			b.RunAsync(fmt.Sprintf(`db.friends.add({name: %q, tags: ["go", "chess"], born: new Date(5)})`, name))
		}
		add("Ada")
		state := save()
		b.Prepare()
		context := b.BrowserContextID()
		b.RestoreState(state)
		Expect(b.Navigate(page).RunAsync(`atStart`)).To(ConsistOf("1Ada5"))
		add("Bob")
		Expect(b.Navigate(page).RunAsync(`atStart`)).To(ConsistOf("1Ada5", "2Bob5"))
		b.RestoreState(state)
		add("Cy")
		Expect(b.Navigate(page).RunAsync(`atStart`)).To(ConsistOf("1Ada5", "2Cy5"))
		b.Prepare()
		Expect(b.BrowserContextID()).To(Equal(context))
		Expect(b.Navigate(page).RunAsync(`atStart`)).To(BeEmpty())
	})

	It("keeps a page's connection if the schema fits, and closes it if it is in the way", func() {
		visit(tools)
		b.RunAsync(`window.db = await connect("app", 1, db => db.createObjectStore("s").add("saved", "k"))`)
		state, before := save(), b.RunAsync(`dump()`)
		b.RunAsync(`await ask(db, "s", s => s.put("later", "k")); await ask(db, "s", s => s.put("later", "other")); (await connect("extra")).close()`)
		b.RestoreState(state)
		Expect(b.RunAsync(`ask(db, "s", s => s.getAll())`)).To(ConsistOf("saved"))
		Expect(b.RunAsync(`dump()`)).To(Equal(before))

		b.RunAsync(`db.close(); db = await connect("app", 2); db.onclose = () => window.lost = true; 0`)
		b.RestoreState(state)
		Expect(b.RunAsync(`dump()`)).To(Equal(before))
		Eventually(`window.lost`).Should(b.EvaluateTo(true))

		b.RestoreState(parse(fmt.Sprintf(`{"version":1,"localStorage":{%q:[["a","1"]]}}`, server.URL)))
		Expect(b.RunAsync(`dump()`)).To(Equal(before))
	})

	It("restores past a page's blocked upgrade", func() {
		page := visit(tools)
		b.RunAsync(`window.db = await connect("app", 1, db => db.createObjectStore("s").add("saved", "k"))`)
		state, before := save(), b.RunAsync(`dump()`)
		b.Run(`void indexedDB.open("app", 2)`)
		b.RestoreState(state)
		Expect("iframe").NotTo(b.Exist())
		Expect(b.Navigate(page).RunAsync(`dump()`)).To(Equal(before))
	})

	It("names what it cannot save, when saving and when restoring, and saves the rest", func() {
		page := visit(tools)
		b.RunAsync(`const key = await crypto.subtle.generateKey({name: "AES-GCM", length: 128}, false, ["encrypt"])
			await connect("vault", 1, db => { const s = db.createObjectStore("keys"); s.add({key}, "device"); s.add(new DOMPoint, 2); s.add("fine", 3) })
			await connect("stuck", 1); indexedDB.open("stuck", 2)`)
		named := mention(server.URL, `database "vault", store "keys", key "device": it holds a CryptoKey that is not extractable`,
			`key 2: it holds a value of the type DOMPoint`, `database "stuck": the page kept it busy`)
		var state biloba.State
		Expect(outputOf(func() { state = save() })).To(And(mention("warning: SaveState"), named))
		b.Prepare()
		Expect(outputOf(func() { b.RestoreState(state) })).To(And(mention("warning: RestoreState"), named))
		Expect(b.Navigate(page).RunAsync(`ask(await connect("vault"), "keys", s => s.getAll())`)).To(ConsistOf("fine"))
	})

	It("reads a version 2 file, however an editor saved it", func() {
		sample, err := os.ReadFile("testdata/state-v2.json")
		Expect(err).NotTo(HaveOccurred())
		state, err := biloba.ReadState("testdata/state-v2.json")
		Expect(err).NotTo(HaveOccurred())
		Expect(json.Marshal(state)).To(MatchJSON(sample))
		for _, encoding := range append(unicode.All, unicode.UTF8BOM) {
			encoded, err := encoding.NewEncoder().Bytes(sample)
			Expect(err).NotTo(HaveOccurred())
			Expect(biloba.ReadState(tempFile("state.json", string(encoded)))).To(Equal(state))
		}
		Expect(state.GomegaString()).To(And(mention(`IndexedDB of ["https://app.test"]`), Not(mention("t0ken"))))

		Expect(outputOf(func() { b.RestoreState(state) })).To(BeEmpty())
		source, err := os.ReadFile("fixtures/databases.js")
		Expect(err).NotTo(HaveOccurred())
		b.Route(HavePrefix("https://app.test/"), respond(http.StatusOK, "<script>"+string(source)+"</script>", "Content-Type", "text/html"))
		Expect(b.Navigate("https://app.test/").RunAsync(`const notes = await connect("notes"), note = await ask(notes, "notes", s => s.index("tags").get("b"))
			const [user] = await ask(await connect("firebaseLocalStorageDb", 1), "firebaseLocalStorage", s => s.getAll())
			return [document.cookie, localStorage.name, user.value.stsTokenManager.accessToken, notes.version, await ask(notes, "notes", s => s.add(0)), note.at.toISOString(),
				note.bytes, note.again === note.bytes, await note.file.text(), [...note.map.get(7n)], note.pattern, note.price.$].map(String).join(" ")`)).
			To(Equal("theme=dark Zoë t0ken 3 9 2024-02-29T12:00:00.000Z 1,255 true hi NaN, /a+/i 5"))
	})

	It("reports misspelt keys and expired cookies", func() {
		const edited = `{"version":1,"localStorag":{},"cookies":[{"name":"old","value":"s3cret","domain":"127.0.0.1","path":"/","expires":1000000000},
			{"name":"new","value":"1","domain":"127.0.0.1","path":"/","expires":-1,"HTTPOnly":true,"secur":true,"sameSite":"Strct"}]}`
		misspelt := mention(`unknown key "localStorag"; the keys there are version, cookies, localStorage`, `unknown key "secur" in cookies[1]`, `unknown sameSite "Strct"`)
		Expect(biloba.ReadState(tempFile("edited.json", edited))).Error().To(MatchError(And(mention("edited.json"), misspelt)))
		Expect(outputOf(func() { b.RestoreState(parse(edited)) })).
			To(And(misspelt, mention(`"old" for 127.0.0.1 expired at 2001-09-09T01:46:40Z`), Not(mention("s3cret")), Not(mention(`"new" for`)), Not(mention("HTTPOnly"))))
		Expect(b.GetCookies()).To(ConsistOf(HaveField("Name", "new")))

		b.RestoreState(parse(edited))
		shown := And(HaveField("Visibility", ReportEntryVisibilityAlways), HaveField("StringRepresentation()", ContainSubstring(`"old" for 127.0.0.1 expired`)))
		var entries types.ReportEntries
		Expect(CurrentSpecReport().ReportEntries).To(ContainElement(shown, &entries), "a passing spec shows the warning")
		Expect(entries).To(HaveLen(1))
	})

	It("says what is wrong with a file", func() {
		Expect(biloba.ReadState("testdata/state-v1.json")).Error().NotTo(HaveOccurred())
		Expect(biloba.ReadState("testdata/none.json")).Error().To(MatchError(os.ErrNotExist))
		for _, c := range [][2]string{
			{`{"version":3}`, "unknown version 3; this release reads versions 1 to 2"},
			{"{\n\"version\":2,\n}", "line 3"},
			{"", "not a saved state"},
			{"{\"version\":1,\"cookies\":[{\"name\":\"\xe9\"}]}", "neither UTF-8 nor UTF-16"},
			{`{"version":1,"indexedDB":7}`, `unknown key "indexedDB"`},
			{`{"version":2,"indexedDB":{"app.test":[]}}`, "not an origin"},
			{withDatabases(`{"name":"a"}`), `"a" needs a "version"`},
			{withDatabases(`{"name":"a","version":1,"stores":[{"name":"s","records":[{"key":1}]}]}`), `record 1 has no "value"`},
			{withDatabases(`{"name":"a","version":1,"stores":[{"name":"s","indices":[]}]}`), `"indices" in indexedDB["` + server.URL + `"][0].stores[0]`},
		} {
			Expect(biloba.ReadState(tempFile("state.json", c[0]))).Error().To(MatchError(ContainSubstring(c[1])))
		}
	})

	It("fails on a record that cannot be restored, and leaves no half of its database", func() {
		visit(tools)
		for records, cause := range map[string]string{
			`{"key":1,"value":{"$":"Dat","value":1}}`:       `record 1: the type "Dat" is unknown`,
			`{"key":1,"value":{"$":"Date","value":"soon"}}`: "record 1: a Date is not",
			`{"value":1}`: "record 1: ",
			strings.Repeat(`,{"key":1,"value":1}`, 2)[1:]: "record 2: Key already exists",
		} {
			state := parse(withDatabases(`{"name":"a","version":1,"stores":[{"name":"s","records":[` + records + `]}]}`))
			Expect(failureOf(func() { b.RestoreState(state) })).To(mention("RestoreState", server.URL, `database "a": store "s", `+cause))
			Expect(b.RunAsync(`dump()`)).To(BeEmpty())
		}
	})
})
