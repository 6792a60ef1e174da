//go:build !linux

package command

import "math"

// memoryCeiling is no limit, as other systems swap before they refuse.
func memoryCeiling() int64 { return math.MaxInt64 }

func useHugePages() {}
