package chrome

import (
	"bufio"
	"debug/elf"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strings"
	"syscall"
)

var machines = map[elf.Machine]string{
	elf.EM_X86_64: "amd64", elf.EM_AARCH64: "arm64", elf.EM_386: "386", elf.EM_ARM: "arm", elf.EM_RISCV: "riscv64", elf.EM_S390: "s390x",
}

// explainExec adds the cause to the system's refusal to run a file. The system says "no such file" even
// when what is missing is the loader or the interpreter that the file names.
func explainExec(path string, err error) error {
	missing, unknownFormat := errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENOEXEC)
	if !missing && !unknownFormat {
		return err
	}
	file, openErr := os.Open(path)
	if openErr != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	if program, elfErr := elf.NewFile(file); elfErr == nil {
		if arch := machines[program.Machine]; arch != "" && arch != runtime.GOARCH {
			return fmt.Errorf("it is built for the architecture %s, and this machine is %s (%w)", arch, runtime.GOARCH, err)
		}
		if loader := loaderOf(program); isAbsent(loader) {
			return fmt.Errorf("its loader %q is missing: it is built for another C library, as Chrome's own builds are on Alpine and NixOS, so use your distribution's Chromium (%w)", loader, err)
		}
	} else if interpreter := interpreterOf(file); isAbsent(interpreter) {
		return fmt.Errorf("it is a script whose interpreter %q is missing (%w)", interpreter, err)
	}
	if unknownFormat {
		return fmt.Errorf("it is damaged, or built for another system or architecture than %s/%s (%w)", runtime.GOOS, runtime.GOARCH, err)
	}
	return err
}

func isAbsent(path string) bool {
	_, err := os.Stat(path)
	return path != "" && errors.Is(err, fs.ErrNotExist)
}

func loaderOf(program *elf.File) string {
	for _, segment := range program.Progs {
		if segment.Type == elf.PT_INTERP {
			name, _ := io.ReadAll(io.LimitReader(segment.Open(), 4096))
			return strings.TrimRight(string(name), "\x00")
		}
	}
	return ""
}

func interpreterOf(file io.ReaderAt) string {
	line, _ := bufio.NewReader(io.NewSectionReader(file, 0, 256)).ReadString('\n')
	line, isScript := strings.CutPrefix(line, "#!")
	// A carriage return is part of the name, as it is to the system.
	if words := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t\n", r) }); isScript && len(words) > 0 {
		return words[0]
	}
	return ""
}
