package source

import (
	"os"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"
)

func TestLinesOfATrimmedBuild(t *testing.T) {
	g, root := NewWithT(t), t.TempDir()
	write := func(path, content string) {
		g.Expect(os.MkdirAll(filepath.Dir(filepath.Join(root, path)), 0o755)).To(Succeed())
		g.Expect(os.WriteFile(filepath.Join(root, path), []byte(content), 0o644)).To(Succeed())
	}
	write("go.work", "use ./app\nuse ./sibling\n")
	write("app/go.mod", "module example.com/app/v2\nreplace example.com/near => ../elsewhere\n")
	write("sibling/go.mod", "module sibling\n")
	t.Setenv("GOMODCACHE", filepath.Join(root, "cache"))
	original := startDir
	defer func() { startDir = original }()
	startDir = filepath.Join(root, "app", "e2e")

	for name, path := range map[string]string{
		"example.com/app/v2/e2e/a_test.go": "app/e2e/a_test.go",
		"example.com/app/v2/pages/a.go":    "app/pages/a.go",
		"./b_test.go":                      "app/e2e/b_test.go",
		"sibling/a.go":                     "sibling/a.go",
		"example.com/near@v0.0.0/a.go":     "elsewhere/a.go",
		"example.com/kept@v1.0.0/a.go":     "app/vendor/example.com/kept/a.go",
		"example.com/Far@v1.2.3/x/a.go":    "cache/example.com/!far@v1.2.3/x/a.go",
		filepath.Join(root, "a@b", "a.go"): "a@b/a.go",
	} {
		write(path, "first\n"+path)
		g.Expect(Lines(name)).To(Equal([]string{"first", path}))
	}
	g.Expect(Lines("example.com/other/e2e/a_test.go")).To(BeNil())
	g.Expect(Lines("")).To(BeNil())
}
