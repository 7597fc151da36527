package room

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"syscall"
	"testing"
	"testing/fstest"
)

func TestTheTightestLimitCounts(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  float64
	}{
		"the machine": {map[string]string{"proc/self/limits": "Max address space  unlimited  unlimited  bytes\n"}, 1000 << 10},
		"ulimit -v": {map[string]string{
			"proc/self/limits": "Max address space  134729728  unlimited  bytes\n",
			"proc/self/status": "VmSize:\t 100 kB\n",
		}, 400 << 10},
		"ulimit -v, with no room for another arena": {map[string]string{
			"proc/self/limits": "Max address space  100000000  unlimited  bytes\n",
		}, 0},
		"a Slurm job, limited above its own group": {map[string]string{
			"proc/self/cgroup":                  "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max":      "5000\n",
			"sys/fs/cgroup/job/memory.current":  "3000\n",
			"sys/fs/cgroup/job/memory.stat":     "anon 1\ninactive_file 1000\n",
		}, 3000},
		"a container on version 1": {map[string]string{
			"proc/self/cgroup":                           "3:cpu:/other\n4:memory:/docker/abc\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "8000\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "500\n",
		}, 7500},
		"ulimit -d": {map[string]string{
			"proc/self/limits": "Max data size  134729728  unlimited  bytes\n",
			"proc/self/status": "VmSize:\t 9000 kB\nVmData:\t 200 kB\n",
		}, 300 << 10},
		"a group within a container, mounted in an unusual place": {map[string]string{
			"proc/self/cgroup": "4:cpu,memory:/docker/abc/inner\n",
			"proc/self/mountinfo": "1 0 0:1 /docker/abc /cg/pids rw - cgroup cgroup rw,pids\n" +
				"2 0 0:2 /docker/ab /cg/other rw - cgroup cgroup rw,cpu,memory\n" +
				"3 0 0:2 /docker/abc /cg/both rw shared:1 - cgroup cgroup rw,cpu,memory\n",
			"cg/both/memory.limit_in_bytes":       "9223372036854771712\n",
			"cg/both/inner/memory.limit_in_bytes": "6000\n",
			"cg/both/inner/memory.usage_in_bytes": "5000\n",
			"cg/both/inner/memory.stat":           "total_inactive_file 100\ntotal_active_file 200\n",
		}, 1300},
		"a pod's limit, above what its container sees": {map[string]string{
			"proc/self/cgroup":                 "4:memory:/\n",
			"sys/fs/cgroup/memory/memory.stat": "hierarchical_memory_limit 7000\n",
		}, 7000},
		"systemd's MemoryHigh": {map[string]string{
			"proc/self/cgroup":               "0::/user\n",
			"sys/fs/cgroup/user/memory.max":  "9000\n",
			"sys/fs/cgroup/user/memory.high": "4000\n",
		}, 4000},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal: 9000 kB\nMemAvailable: 1000 kB\n")}}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		s := linuxState(root, func(string) string { return "" })
		if got := min(s.free, s.addresses); got != c.want {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}

func TestSlurmLimitsAJobWithoutControlGroups(t *testing.T) {
	root := fstest.MapFS{
		"proc/meminfo":     {Data: []byte("MemAvailable: 102400000 kB\n")},
		"proc/self/status": {Data: []byte("VmRSS:\t 10240 kB\n")},
	}
	for _, c := range []struct {
		env map[string]string
		mib float64
	}{
		{map[string]string{"SLURM_MEM_PER_NODE": "500", "SLURM_CPUS_ON_NODE": "4"}, 490},
		{map[string]string{"SLURM_MEM_PER_CPU": "500", "SLURM_CPUS_ON_NODE": "4", "SLURM_CPUS_PER_TASK": "2"}, 1990},
		{map[string]string{"SLURM_MEM_PER_CPU": "500"}, 490},
		{map[string]string{"SLURM_MEM_PER_NODE": "0"}, 100_000}, // --mem=0 is all of the node
		{map[string]string{"SLURM_MEM_PER_NODE": "plenty"}, 100_000},
	} {
		if got := linuxState(root, func(name string) string { return c.env[name] }).free / (1 << 20); got != c.mib {
			t.Errorf("%v: %g MiB are free, want %g", c.env, got, c.mib)
		}
	}
}

// capAddresses leaves the process that many bytes of address space, until the test ends.
func capAddresses(t *testing.T, bytes uint64) {
	t.Helper()
	var old syscall.Rlimit
	kib, ok := numberAfter(os.DirFS("/"), "proc/self/status", "VmSize:")
	if err := syscall.Getrlimit(syscall.RLIMIT_AS, &old); err != nil || !ok {
		t.Skip("the address space cannot be measured:", err)
	}
	if err := syscall.Setrlimit(syscall.RLIMIT_AS, &syscall.Rlimit{Cur: uint64(kib)<<10 + arenaSlack + bytes, Max: old.Max}); err != nil {
		t.Skip("the address space cannot be limited:", err)
	}
	t.Cleanup(func() { _ = syscall.Setrlimit(syscall.RLIMIT_AS, &old) })
}

func TestFreedAddressesCountAsRoom(t *testing.T) {
	capAddresses(t, 600<<20)
	if got := InTurn(400<<20, 300<<20); got != 700<<20 {
		t.Errorf("400 and then 300 MiB need %s of 600 MiB of addresses", Size(got))
	}
	held := make([]byte, 500<<20)
	if Fits(400 << 20) {
		t.Errorf("with 500 of 600 MiB held, %s is available", Size(Available()))
	}
	runtime.KeepAlive(held)
	if !Fits(400 << 20) {
		t.Errorf("with 500 of 600 MiB freed, %s is available", Size(Available()))
	}
}

func TestHeedTellsTheCollectorAndTakesNoRoom(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(math.MaxInt64))
	t.Setenv("SLURM_MEM_PER_NODE", "1000")
	Heed()
	if got := debug.SetMemoryLimit(-1); got != 900<<20 {
		t.Errorf("the collector's limit is %s", Size(float64(got)))
	}
	if !Fits(usable * (910 << 20)) {
		t.Errorf("of 1000 MiB, %s is available", Size(Available()))
	}
}
