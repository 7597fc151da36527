package sweep

import (
	"cmp"
	"fmt"
	"math"
	"strings"
)

const defaultTasks = 100

// Slurm says how to run a sweep as job arrays. What is left empty is the cluster's default.
//
// [Run] submits the runs that are neither stored nor in the queue, and waits for all. Ending its context cancels the
// jobs. If the program or the kernel ends instead, they go on, and the same call finds them again. A task that
// is killed or runs out of time fails the runs that it had not finished, and the next call submits those again.
type Slurm struct {
	Partition string
	Account   string
	Time      string // the limit of each task, as sbatch takes it: "30" minutes, "2:00:00", "1-12"
	Memory    string // of each task, such as "500M" or "8G"
	Cores     int    // of each task

	// Tasks is the most tasks over which the runs are spread; default 100. More than the cluster's MaxArraySize make several arrays.
	Tasks int
	// Args are more options for sbatch, such as "--qos=long".
	Args []string
	// Program is the path by which the nodes find qonvoy, or any program that links this package.
	// By default the running program copies itself into the sweep's folder.
	Program string
	// Detach returns once the jobs are in the queue. Their rows are [Pending].
	Detach bool
}

func (s Slurm) check() error {
	switch {
	case s.Cores < 0:
		return fmt.Errorf("the number of cores is %d; it must be at least 1", s.Cores)
	case s.Tasks < 0:
		return fmt.Errorf("the number of tasks is %d; it must be at least 1", s.Tasks)
	}
	for _, arg := range s.Args {
		name, _, _ := strings.Cut(arg, "=")
		switch {
		case !strings.HasPrefix(arg, "--") || arg == "--": // sbatch would take anything else for the script
			return fmt.Errorf("the option %q for sbatch must have the form --name or --name=value", arg)
		case reservedOptions[name]:
			return fmt.Errorf("a sweep cannot follow its jobs with sbatch's option %s", name)
		}
	}
	_, err := parseSize(s.Memory)
	return err
}

var reservedOptions = map[string]bool{
	"--array": true, "--job-name": true, "--chdir": true, "--output": true, "--error": true, "--open-mode": true,
	"--nodes": true, "--ntasks": true, "--wait": true, "--wrap": true, "--test-only": true, "--cluster": true, "--clusters": true,
}

func (s Slurm) options() (options []string) {
	add := func(name, value string, given bool) {
		if given {
			options = append(options, "--"+name+"="+value)
		}
	}
	bytes, _ := parseSize(s.Memory) // checked
	add("partition", s.Partition, s.Partition != "")
	add("account", s.Account, s.Account != "")
	add("time", s.Time, s.Time != "")
	add("mem", fmt.Sprintf("%.0fM", math.Ceil(bytes/(1<<20))), bytes > 0)
	add("cpus-per-task", fmt.Sprint(s.Cores), s.Cores > 0)
	return append(options, s.Args...)
}

// spread deals the jobs out evenly and in order, so that few tasks build the same spectrum.
func (s Slurm) spread(jobs []*job) [][]*job {
	tasks := make([][]*job, min(len(jobs), cmp.Or(s.Tasks, defaultTasks)))
	for i := range tasks {
		tasks[i] = jobs[i*len(jobs)/len(tasks) : (i+1)*len(jobs)/len(tasks)]
	}
	return tasks
}
