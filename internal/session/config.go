package session

import (
	"cmp"
	"errors"
	"net/url"
	"path/filepath"
	"time"

	"github.com/onsi/biloba/internal/env"
	"github.com/onsi/biloba/internal/evidence"
	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/shard"
)

// Config is a suite's settings. docs/configuration.md describes each one.
type Config struct {
	// ChromeURL is the Chrome to connect to. If it is empty, that is the suite's.
	ChromeURL        string
	DebugLogging     bool
	Interactive      bool
	KeepState        bool
	KeepCache        bool
	Realistic        bool
	UpdateBaselines  bool
	AutoWait         time.Duration
	CommandTimeout   time.Duration
	StrictSelectors  bool
	TestIDAttribute  string
	FailOnPageErrors bool
	// Shake is nil unless timing is to be disturbed.
	Shake    *shake.Settings
	Shard    shard.Shard
	BaseURL  *url.URL
	Evidence evidence.Options
}

// NewConfig reads the environment over the defaults, and then lets applyOptions change the result.
// It reports every wrong setting, not only the first.
func NewConfig(applyOptions func(*Config) error) (*Config, error) {
	c := &Config{TestIDAttribute: "data-testid"}
	c.Evidence.Dir = env.Get("BILOBA_ARTIFACTS_DIR")
	var errs [10]error
	c.Interactive, errs[0] = env.Bool("BILOBA_INTERACTIVE")
	c.CommandTimeout, errs[1] = env.Duration("BILOBA_COMMAND_TIMEOUT", 30*time.Second)
	c.Evidence.Trace, errs[2] = evidence.TraceModeFromEnvironment()
	c.UpdateBaselines, errs[3] = env.Bool("BILOBA_UPDATE_SCREENSHOTS")
	c.Shake, errs[4] = shake.FromEnvironment()
	c.Shard, errs[5] = shard.FromEnvironment()
	c.Evidence.InlineImages, errs[6] = evidence.ImageProtocolFromEnvironment()
	c.Evidence.Video, errs[7] = env.Bool("BILOBA_VIDEO")
	errs[8] = applyOptions(c)
	c.Evidence.Dir, errs[9] = filepath.Abs(cmp.Or(c.Evidence.Dir, "biloba-artifacts"))
	return c, errors.Join(errs[:]...)
}
