package sweep

import (
	"fmt"
	"path/filepath"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/stored"
)

const (
	planFile = "plan.json"
	// mostListed is more customers than any engine holds.
	mostListed = 40
)

// A plan is what each task of an array does. It holds the instances, so that their files may change or be out of the nodes' sight.
type plan struct {
	Instances map[string]stored.Instance `json:"instances"` // by hash
	Tasks     [][]plannedRun             `json:"tasks"`
}

type plannedRun struct {
	Key    string `json:"key"`
	Inputs inputs `json:"inputs"`
}

func writePlan(folder string, tasks [][]*job) error {
	p := plan{Instances: map[string]stored.Instance{}, Tasks: make([][]plannedRun, len(tasks))}
	for i, jobs := range tasks {
		for _, j := range jobs {
			if p.Instances[j.inputs.Instance].Value == nil {
				p.Instances[j.inputs.Instance] = stored.Instance{Value: withDistances(j.inst)}
			}
			p.Tasks[i] = append(p.Tasks[i], plannedRun{j.key, j.inputs})
		}
	}
	return planFormat.write(filepath.Join(folder, planFile), p)
}

// withDistances lists the distances, whose last bits another processor might measure otherwise.
func withDistances(inst *cvrp.Instance) *cvrp.Instance {
	if inst.Customers() <= mostListed {
		if matrix, err := inst.Matrix(); err == nil {
			return &cvrp.Instance{Name: inst.Name, Capacity: inst.Capacity, Demands: inst.Demands, Distances: matrix}
		}
	}
	return inst
}

func readPlan(folder string) (p plan, err error) {
	err = planFormat.read(filepath.Join(folder, planFile), &p)
	return p, err
}

// jobs returns a task's jobs, unless this program would understand them otherwise than the one that planned them.
func (p plan) jobs(task int) (jobs []*job, err error) {
	checked := map[string]*cvrp.Instance{}
	for _, run := range p.Tasks[task] {
		in := run.Inputs
		if checked[in.Instance] == nil {
			inst := p.Instances[in.Instance].Value
			if hash, err := inst.Hash(); err != nil || hash != in.Instance {
				return nil, fmt.Errorf("the instance of the run %s has other distances on this machine than on the one that submitted it", run.Key)
			}
			checked[in.Instance] = inst
		}
		if in.key() != run.Key || in.Optimizer != "" && in.options().Optimizer == nil {
			return nil, fmt.Errorf("the run %s has options that this release does not know; give the nodes the release that submitted it", run.Key)
		}
		jobs = append(jobs, &job{key: run.Key, inst: checked[in.Instance], inputs: in})
	}
	return jobs, nil
}
