// Package env reads Biloba's environment variables.
package env

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"
)

// Bool reads a boolean variable. An unset or empty variable is false.
func Bool(name string) (bool, error) {
	value := os.Getenv(name)
	switch strings.ToLower(strings.TrimSpace(value)) {
	case "true", "1", "yes", "on":
		return true, nil
	case "", "false", "0", "no", "off":
		return false, nil
	}
	return false, fmt.Errorf("%s=%q is not a boolean: use true/false, 1/0, yes/no or on/off", name, value)
}

// Duration reads a positive duration. An unset or empty variable gives fallback.
func Duration(name string, fallback time.Duration) (time.Duration, error) {
	value := strings.TrimSpace(os.Getenv(name))
	if value == "" {
		return fallback, nil
	}
	d, err := time.ParseDuration(value)
	if err != nil || d <= 0 {
		return 0, fmt.Errorf("%s=%q is not a positive duration: use a number with a unit, such as 4s or 500ms", name, value)
	}
	return d, nil
}

// choice reads one of the choices, ignoring case. An unset or empty variable gives the first.
func choice(name string, choices []string, aliases map[string]string) (string, error) {
	value := strings.ToLower(strings.TrimSpace(os.Getenv(name)))
	if chosen := cmp.Or(aliases[value], value, choices[0]); slices.Contains(choices, chosen) {
		return chosen, nil
	}
	last := len(choices) - 1
	return "", fmt.Errorf("%s=%q is not one of %s and %s", name, os.Getenv(name), strings.Join(choices[:last], ", "), choices[last])
}

// Trace reads BILOBA_TRACE: failures, all or off.
func Trace() (string, error) {
	return choice("BILOBA_TRACE", []string{"failures", "all", "off"}, nil)
}

// InlineImages reads BILOBA_INLINE_IMAGES: auto, iterm, kitty or none.
func InlineImages() (string, error) {
	return choice("BILOBA_INLINE_IMAGES", []string{"auto", "iterm", "kitty", "none"},
		map[string]string{"iterm2": "iterm", "off": "none", "false": "none", "no": "none", "0": "none"})
}
