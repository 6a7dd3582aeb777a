// Package env reads Biloba's environment variables.
package env

import (
	"fmt"
	"os"
	"strings"
	"time"
)

// Bool reads a switch. An unset or empty variable is false.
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
