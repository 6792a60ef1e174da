package command

import (
	"math"
	"os"
	"runtime/debug"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// memoryCeiling is what the program can safely hold, by the machine, its control group and its own limits.
func memoryCeiling() int64 {
	ceiling := int64(math.MaxInt64)
	var machine unix.Sysinfo_t
	if unix.Sysinfo(&machine) == nil {
		ceiling = int64(float64(machine.Totalram) * float64(machine.Unit) * 0.85)
	}
	groups, _ := os.ReadFile("/proc/self/cgroup") // without one, the root's limit is read
	_, group, _ := strings.Cut(strings.TrimSpace(string(groups)), "0::")
	for _, file := range []string{group + "/memory.max", "/memory.max", "/memory/memory.limit_in_bytes"} {
		text, _ := os.ReadFile("/sys/fs/cgroup" + file)
		if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
			ceiling = min(ceiling, limit/100*85)
		}
	}
	// These count what is only reserved: the runtime's own, and what it has given back.
	const runtimeReserve = 1300 << 20
	for resource, reserve := range map[int]int64{unix.RLIMIT_AS: runtimeReserve, unix.RLIMIT_DATA: 0} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) == nil && limit.Cur < math.MaxInt64 {
			ceiling = min(ceiling, max(int64(limit.Cur)-reserve, int64(limit.Cur)/4)/4*3)
		}
	}
	return ceiling
}

// useHugePages asks for the first part of the heap to lie on huge pages, which many systems give only on request.
// A large network's time goes into cache misses, and this spares most of them a walk of the page tables.
// The runtime has no such setting, but it reuses a freed block, on which the advice stays. Untouched, that costs no memory.
func useHugePages() {
	const size = 256 << 20
	if memoryCeiling() > 4*size {
		_ = unix.Madvise(make([]byte, size), unix.MADV_HUGEPAGE) // where it is refused, only speed differs
		debug.FreeOSMemory()
	}
}
