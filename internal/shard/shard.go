// Package shard divides a suite among machines that do not communicate.
package shard

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"regexp"
	"strconv"

	"github.com/onsi/biloba/internal/env"
)

// Shard is one part of a suite. The zero value is the whole suite.
type Shard struct{ index, count uint64 }

var notation = regexp.MustCompile(`^(\d{1,9})\s*/\s*(\d{1,9})$`)

// FromEnvironment reads BILOBA_SHARD.
func FromEnvironment() (Shard, error) {
	value := env.Optional("BILOBA_SHARD", "all", "all specs", "off")
	if value == "" {
		return Shard{}, nil
	}
	if match := notation.FindStringSubmatch(value); match != nil {
		var s Shard
		s.index, _ = strconv.ParseUint(match[1], 10, 64)
		s.count, _ = strconv.ParseUint(match[2], 10, 64)
		if s.index >= 1 && s.index <= s.count {
			return s, nil
		}
	}
	return Shard{}, fmt.Errorf("BILOBA_SHARD=%q is not a shard such as 2/5: its number, counted from 1, a slash, and how many there are", value)
}

// IsWhole reports whether the suite is not divided.
func (s Shard) IsWhole() bool { return s.count == 0 }

// Has reports whether the spec of that name belongs to this shard. Only the name decides, so the
// random seed, the file's path and the other specs make no difference.
func (s Shard) Has(name string) bool {
	sum := sha256.Sum256([]byte(name))
	return s.IsWhole() || binary.BigEndian.Uint64(sum[:])%s.count == s.index-1
}

// SkipReason is the message with which the specs of other shards are skipped.
func (s Shard) SkipReason() string { return fmt.Sprintf("not in shard %d/%d", s.index, s.count) }
