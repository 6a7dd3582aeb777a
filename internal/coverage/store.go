package coverage

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// part is what one process has measured, or the sum of several.
type part struct {
	Profile Profile
	// Copies has the known lines of each file that is not in the project.
	Copies   map[string]map[int]string
	Warnings []string
}

func newPart() part { return part{Profile: Profile{}, Copies: map[string]map[int]string{}} }

// addCopies puts the scripts of a page together. Where two texts meet, the first that is not blank stands.
func (p part) addCopies(copies map[string]map[int]string) {
	for file, lines := range copies {
		if p.Copies[file] == nil {
			p.Copies[file] = map[int]string{}
		}
		for number, line := range lines {
			if strings.TrimSpace(p.Copies[file][number]) == "" {
				p.Copies[file][number] = line
			}
		}
	}
}

// store is the folder that the processes of a run share. Each keeps its part in a file of its own, named
// run-suite-launch-process, and writes the sum of all parts.
type store struct {
	dir string
	// run stands for the command that started the tests, suite for the package, and launch for one start of its tests.
	run, suite, launch, process string
}

func newStore(dir, workDir, suiteKey string) store {
	id := func(of ...any) string { return fmt.Sprintf("%.6x", sha256.Sum256(fmt.Appendln(nil, of...))) }
	s := store{dir: dir, run: id(os.Getppid(), parentStart()), suite: id(workDir), launch: id(suiteKey), process: id(rand.Text())}
	if suiteKey == "" {
		s.launch = s.process
	}
	return s
}

// parentStart tells apart two parents with the same process id, as in containers. It is "" except on Linux.
func parentStart() string {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", os.Getppid()))
	const startTime = 19 // among the fields after the command's name
	if fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:])); len(fields) > startTime {
		return fields[startTime]
	}
	return ""
}

// parts lists the files of all runs' parts, in order.
func (s store) parts() (names []string, err error) {
	entries, err := os.ReadDir(filepath.Join(s.dir, partsDir))
	for _, entry := range entries {
		if strings.HasSuffix(entry.Name(), ".json") {
			names = append(names, entry.Name())
		}
	}
	return names, err
}

// removeEarlierRun removes the parts of other commands. A package that starts again under the same
// command, as under a shell or ginkgo watch, begins a new run too.
func (s store) removeEarlierRun() error {
	if err := os.MkdirAll(filepath.Join(s.dir, partsDir), 0o755); err != nil {
		return err
	}
	names, err := s.parts()
	suite := s.run + "-" + s.suite + "-"
	keep := s.run + "-"
	if slices.ContainsFunc(names, func(name string) bool {
		return strings.HasPrefix(name, suite) && !strings.HasPrefix(name, suite+s.launch)
	}) {
		keep = suite + s.launch
	}
	for _, name := range names {
		if strings.HasPrefix(name, keep) {
			continue
		}
		old, _ := s.read(name)
		for file := range old.Copies {
			if inside, err := filepath.Rel(filepath.Join(s.dir, CopiesDir), file); err == nil && filepath.IsLocal(inside) {
				_ = os.Remove(file)
			}
		}
		_ = os.Remove(filepath.Join(s.dir, partsDir, name)) // Another process may be doing the same.
	}
	return err
}

func (s store) read(name string) (p part, version [sha256.Size]byte) {
	data, _ := os.ReadFile(filepath.Join(s.dir, partsDir, name))
	_ = json.Unmarshal(data, &p) // A part is replaced in one step, so it is whole or gone.
	return p, sha256.Sum256(data)
}

// sum adds up the run's parts. The versions change whenever one of those does.
func (s store) sum() (total part, versions [][sha256.Size]byte, err error) {
	total = newPart()
	names, err := s.parts()
	for _, name := range names {
		if !strings.HasPrefix(name, s.run+"-") {
			continue
		}
		p, version := s.read(name)
		for file, lines := range p.Profile {
			total.Profile.Add(file, lines)
		}
		total.addCopies(p.Copies)
		total.Warnings, versions = append(total.Warnings, p.Warnings...), append(versions, version)
	}
	return total, versions, err
}

// save needs no lock: whoever may have written a stale sum over a newer one sees that the parts have changed, and writes again.
func (s store) save(own part) error {
	data, err := json.Marshal(own)
	if err == nil {
		err = s.replace(filepath.Join(s.dir, partsDir, strings.Join([]string{s.run, s.suite, s.launch, s.process}, "-")+".json"), data)
	}
	var written [][sha256.Size]byte
	for err == nil {
		total, versions, sumErr := s.sum()
		if sumErr != nil || slices.Equal(versions, written) {
			return sumErr
		}
		written, err = versions, s.write(total)
	}
	return err
}

func (s store) write(total part) error {
	for file, lines := range total.Copies {
		if total.Profile[file] == nil {
			continue
		}
		text := make([]string, slices.Max(slices.Collect(maps.Keys(lines))))
		for number, line := range lines {
			text[number-1] = line
		}
		if err := errors.Join(os.MkdirAll(filepath.Dir(file), 0o755), s.replace(file, []byte(strings.Join(text, "\n")))); err != nil {
			total.Warnings = append(total.Warnings, fmt.Sprintf("the copy %s could not be written", file))
		}
	}
	if err := s.replace(filepath.Join(s.dir, FileName), total.Profile.LCOV()); err != nil {
		return err
	}
	warnings := filepath.Join(s.dir, WarningsName)
	if len(total.Warnings) > 0 {
		slices.Sort(total.Warnings)
		return s.replace(warnings, []byte(strings.Join(slices.Compact(total.Warnings), "\n")+"\n"))
	} else if err := os.Remove(warnings); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// replace writes a file in one step. Windows refuses that while another process reads it.
func (s store) replace(file string, data []byte) error {
	draft := filepath.Join(s.dir, partsDir, s.process+".tmp")
	if err := os.WriteFile(draft, data, 0o644); err != nil {
		return err
	}
	err := os.Rename(draft, file)
	for tries := 0; errors.Is(err, fs.ErrPermission) && tries < 20; tries++ {
		time.Sleep(10 * time.Millisecond)
		err = os.Rename(draft, file)
	}
	return err
}
