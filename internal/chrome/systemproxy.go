package chrome

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"time"
)

// hasSystemProxy reports whether the operating system or the desktop tells Chrome to use a proxy.
func hasSystemProxy(env map[string]string) bool {
	switch {
	case runtime.GOOS == "darwin":
		return outputMatches(`(HTTPS?|SOCKS|ProxyAuto\w+)Enable : 1`, "scutil", "--proxy")
	case runtime.GOOS == "windows":
		return outputMatches(`ProxyEnable\s+REG_DWORD\s+0x1|AutoConfigURL`, "reg", "query", `HKCU\Software\Microsoft\Windows\CurrentVersion\Internet Settings`)
	case strings.Contains(strings.ToUpper(desktop(env)), "KDE"):
		return fileMatches(`(?m)^ProxyType=[1-9]`, filepath.Join(cmp.Or(env["XDG_CONFIG_HOME"], filepath.Join(env["HOME"], ".config")), "kioslaverc"))
	case desktop(env) != "":
		return outputMatches(`manual|auto`, "gsettings", "get", "org.gnome.system.proxy", "mode")
	}
	return false
}

func desktop(env map[string]string) string {
	return cmp.Or(env["XDG_CURRENT_DESKTOP"], env["DESKTOP_SESSION"])
}

// hasProxyPolicy reports whether an administrator's policy on Linux sets the proxy.
func hasProxyPolicy() bool {
	for _, dir := range []string{"/etc/opt/chrome", "/etc/chromium", "/etc/opt/edge"} {
		files, _ := filepath.Glob(dir + "/policies/*/*.json")
		for _, file := range files {
			if fileMatches(`"Proxy(Settings|Mode|Server|PacUrl)"`, file) {
				return true
			}
		}
	}
	return false
}

func fileMatches(pattern, file string) bool {
	content, _ := os.ReadFile(file)
	return regexp.MustCompile(pattern).Match(content)
}

func outputMatches(pattern, program string, args ...string) bool {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	output, _ := exec.CommandContext(ctx, program, args...).Output()
	return regexp.MustCompile(pattern).Match(output)
}
