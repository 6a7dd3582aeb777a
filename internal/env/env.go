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

// Get reads a variable as it was meant. It drops the white space and the pairs of quotes around the value,
// which a .env file, cmd's set or a script with CRLF line ends leaves there. Read every BILOBA_ variable through it.
func Get(name string) string {
	value := strings.TrimSpace(os.Getenv(name))
	for len(value) >= 2 && (value[0] == '"' || value[0] == '\'') && value[len(value)-1] == value[0] {
		value = strings.TrimSpace(value[1 : len(value)-1])
	}
	return value
}

// Optional is Get, but gives "" for the words, in any case, that spell out the variable's default.
func Optional(name string, defaults ...string) string {
	value := Get(name)
	if slices.Contains(defaults, strings.ToLower(value)) {
		return ""
	}
	return value
}

// Bool reads a boolean variable. An unset or empty variable is false.
func Bool(name string) (bool, error) {
	value := Get(name)
	switch strings.ToLower(value) {
	case "true", "1", "yes", "on":
		return true, nil
	case "", "false", "0", "no", "off":
		return false, nil
	}
	return false, fmt.Errorf("%s=%q is not a boolean: use true/false, 1/0, yes/no or on/off", name, value)
}

// Duration reads a positive duration. An unset or empty variable gives fallback.
func Duration(name string, fallback time.Duration) (time.Duration, error) {
	value := Get(name)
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
	value := strings.ToLower(Get(name))
	if chosen := cmp.Or(aliases[value], value, choices[0]); slices.Contains(choices, chosen) {
		return chosen, nil
	}
	last := len(choices) - 1
	return "", fmt.Errorf("%s=%q is not one of %s and %s", name, Get(name), strings.Join(choices[:last], ", "), choices[last])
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
