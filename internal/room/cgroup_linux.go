package room

import (
	"io/fs"
	"path"
	"slices"
	"strings"
)

// cgroupVersion names where one version of control groups keeps its figures.
type cgroupVersion struct {
	filesystem, usualMount string
	limits                 []string
	usage                  string
	cacheKeys              []string // in memory.stat: the files' pages, which the system takes back before it kills
}

var (
	cgroupV1 = &cgroupVersion{"cgroup", "/sys/fs/cgroup/memory", []string{"memory.limit_in_bytes"},
		"memory.usage_in_bytes", []string{"total_inactive_file ", "total_active_file "}}
	// Past memory.high a process is not killed, but all but stopped.
	cgroupV2 = &cgroupVersion{"cgroup2", "/sys/fs/cgroup", []string{"memory.max", "memory.high"},
		"memory.current", []string{"inactive_file ", "active_file "}}
)

// A controlGroup holds this process. Its name is its path below the mount.
type controlGroup struct {
	*cgroupVersion
	mount, name string
}

func controlGroups(root fs.FS) (groups []controlGroup) {
	for line := range strings.Lines(read(root, "proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		switch {
		case len(fields) < 3:
		case fields[1] == "":
			groups = append(groups, cgroupV2.locate(root, fields[2]))
		case namesMemory(fields[1]):
			groups = append(groups, cgroupV1.locate(root, fields[2]))
		}
	}
	return groups
}

func namesMemory(list string) bool { return slices.Contains(strings.Split(list, ","), "memory") }

// locate finds the mount that shows a group. A container's mount begins at the container's own group.
func (v *cgroupVersion) locate(root fs.FS, name string) controlGroup {
	for line := range strings.Lines(read(root, "proc/self/mountinfo")) {
		before, after, _ := strings.Cut(line, " - ")
		mount, kind := strings.Fields(before), strings.Fields(after)
		if len(mount) < 5 || len(kind) < 3 || kind[0] != v.filesystem || v == cgroupV1 && !namesMemory(kind[2]) {
			continue
		}
		if below, ok := strings.CutPrefix(name+"/", strings.TrimSuffix(mount[3], "/")+"/"); ok {
			return controlGroup{v, mount[4], below}
		}
	}
	return controlGroup{v, v.usualMount, name}
}

// apply lowers s to the limits of the group and of its ancestors, one of which is what Slurm limits.
func (g controlGroup) apply(root fs.FS, s *state) {
	for name := path.Join("/", g.name); ; name = path.Dir(name) {
		dir := path.Join(g.mount, name)
		for _, file := range g.limits {
			if limit, ok := numberAfter(root, path.Join(dir, file), ""); ok {
				s.lower(limit, g.used(root, dir))
			}
		}
		if name == "/" {
			// Version 1 also tells the least limit of the ancestors that the mount hides.
			if limit, ok := numberAfter(root, path.Join(dir, "memory.stat"), "hierarchical_memory_limit "); ok {
				s.lower(limit, g.used(root, dir))
			}
			return
		}
	}
}

func (g controlGroup) used(root fs.FS, dir string) float64 {
	used, _ := numberAfter(root, path.Join(dir, g.usage), "")
	for _, key := range g.cacheKeys {
		cache, _ := numberAfter(root, path.Join(dir, "memory.stat"), key)
		used -= cache
	}
	return max(0, used)
}
