package room

import (
	"cmp"
	"io/fs"
	"os"
	"strconv"
	"strings"
)

// arenaSlack is address space that an allocation may take beyond its size: Go maps its heap in aligned steps of 64 MiB.
const arenaSlack = 128 << 20

func system() state { return linuxState(os.DirFS("/"), os.Getenv) }

func linuxState(root fs.FS, getenv func(string) string) state {
	s := unlimited(assumed, assumedSwap)
	if kib, ok := numberAfter(root, "proc/meminfo", "MemAvailable:"); ok {
		swap, _ := numberAfter(root, "proc/meminfo", "SwapFree:")
		s.free, s.swap = kib*1024, swap*1024
	}
	used := func(key string) float64 {
		kib, _ := numberAfter(root, "proc/self/status", key)
		return kib * 1024
	}
	for name, key := range map[string]string{"Max address space": "VmSize:", "Max data size": "VmData:"} {
		if limit, ok := numberAfter(root, "proc/self/limits", name); ok {
			s.addresses = min(s.addresses, max(0, limit-used(key)-arenaSlack))
		}
	}
	if limit := slurmLimit(getenv); limit > 0 {
		s.lower(limit, used("VmRSS:"))
	}
	for _, group := range controlGroups(root) {
		group.apply(root, &s)
	}
	return s
}

// lower takes account of a limit, of which some is used.
func (s *state) lower(limit, used float64) {
	const none = 1 << 60 // version 1 of control groups writes "no limit" as a huge number
	if limit < none {
		s.ceiling, s.free, s.swap = min(s.ceiling, limit), min(s.free, max(0, limit-used)), 0
	}
}

// slurmLimit returns the memory that a Slurm job has on this node, or 0 for all of it.
// Without control groups Slurm watches the job's resident memory, and kills it past that.
func slurmLimit(getenv func(string) string) float64 {
	number := func(name string) float64 {
		n, _ := strconv.ParseUint(getenv(name), 10, 32) // 0 if unset
		return float64(n)
	}
	cpus := cmp.Or(number("SLURM_CPUS_ON_NODE"), number("SLURM_CPUS_PER_TASK"), 1)
	return (1 << 20) * cmp.Or(number("SLURM_MEM_PER_NODE"), number("SLURM_MEM_PER_CPU")*cpus)
}

// numberAfter returns the number that follows prefix at the start of a line of the file.
func numberAfter(root fs.FS, file, prefix string) (float64, bool) {
	for line := range strings.Lines(read(root, file)) {
		if rest, found := strings.CutPrefix(line, prefix); found {
			word, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			value, err := strconv.ParseUint(word, 10, 64)
			return float64(value), err == nil
		}
	}
	return 0, false
}

// read takes a missing file for an empty one.
func read(root fs.FS, file string) string {
	data, _ := fs.ReadFile(root, strings.TrimPrefix(file, "/"))
	return string(data)
}
