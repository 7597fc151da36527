package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"qonvoy/qlib/internal/slurm"
)

const (
	insideVariable = "SWEEP_TEST_INSIDE"
	victimVariable = "SWEEP_TEST_VICTIM"
	skipMark       = "cannot start Slurm: "
)

// The first task to get here names its process in a link, and waits to be killed. This runs before the package's init.
var _ = func() bool {
	if os.Getenv(slurm.FolderVariable) != "" && os.Symlink(strconv.Itoa(os.Getpid()), os.Getenv(victimVariable)) == nil {
		time.Sleep(time.Hour)
	}
	return true
}()

const slurmConf = `ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
MessageTimeout=60
StateSaveLocation=DIR
SlurmdSpoolDir=DIR
SlurmctldPidFile=DIR/slurmctld.pid
SlurmdPidFile=DIR/slurmd.pid
MaxArraySize=4
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=8000
PartitionName=main Nodes=localhost State=DOWN
`

func withoutSlurm(t *testing.T, reason any) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("Slurm is required when CI=true: %v", reason)
	}
	t.Skipf("%s%v", skipMark, reason)
}

// TestRealSlurm runs itself again in namespaces of its own. There Slurm has no network but its own, and ends with the test.
func TestRealSlurm(t *testing.T) {
	if os.Getenv(insideVariable) != "" {
		startSlurm(t)
		t.Run("kill and resume", testKillAndResume)
		t.Run("stop", testStop)
		return
	}
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin:/sbin")
	for _, name := range []string{"slurmctld", "slurmd", "sbatch", "ip", "unshare"} {
		if _, err := exec.LookPath(name); err != nil {
			withoutSlurm(t, err)
		}
	}
	namespaces := []string{"--net", "--uts", "--pid", "--fork", "--mount-proc", "--kill-child"}
	if out, err := exec.Command("unshare", append(namespaces, "true")...).CombinedOutput(); err != nil {
		withoutSlurm(t, "it takes root to make namespaces: "+string(out))
	}
	cmd := exec.Command("unshare", append(namespaces, must(os.Executable()), "-test.run=^TestRealSlurm$", "-test.v", "-test.timeout=5m")...)
	cmd.Env = append(os.Environ(), insideVariable+"=1", "TMPDIR="+t.TempDir())
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	out, err := cmd.CombinedOutput()
	if _, reason, skipped := strings.Cut(string(out), skipMark); skipped {
		withoutSlurm(t, reason)
	}
	if err != nil || !strings.Contains(string(out), "--- PASS: TestRealSlurm/stop") {
		t.Fatalf("%v\n%s", err, out)
	}
}

func startSlurm(t *testing.T) {
	dir := must(os.MkdirTemp("", "")) //nolint:usetesting // the daemons use it until this process ends; the outer test removes it
	t.Setenv("SLURM_CONF", filepath.Join(dir, "slurm.conf"))
	check(t, os.WriteFile(os.Getenv("SLURM_CONF"), []byte(strings.ReplaceAll(slurmConf, "DIR", dir)), 0o666))
	check(t, syscall.Sethostname([]byte("localhost")))
	// Slurm's address look-up fails unless there is an address beside the loopback.
	const network = "ip link set lo up && ip link add v0 type veth peer name v1 && ip address add 192.0.2.1/24 dev v0 && ip link set v0 up"
	if out, err := exec.Command("sh", "-c", network).CombinedOutput(); err != nil {
		withoutSlurm(t, string(out))
	}
	log, died := must(os.Create(filepath.Join(dir, "log"))), make(chan error, 2)
	for _, name := range []string{"slurmctld", "slurmd"} {
		daemon := exec.Command(name, "-D")
		daemon.Stdout, daemon.Stderr = log, log
		check(t, daemon.Start())
		go func() { died <- daemon.Wait() }()
	}
	t.Cleanup(func() {
		if t.Failed() || t.Skipped() {
			t.Logf("%s", must(os.ReadFile(log.Name())))
		}
	})
	await(t, "the node", func() bool {
		if len(died) > 0 {
			withoutSlurm(t, fmt.Sprint("a daemon ended: ", <-died))
		}
		time.Sleep(100 * time.Millisecond)
		out, _ := exec.Command("sinfo", "--noheader", "--format=%T").Output()
		return string(out) == "idle\n"
	})
}

func setPartition(t *testing.T, state string) {
	check(t, exec.Command("scontrol", "update", "PartitionName=main", "State="+state).Run())
}

func countTasks(states string) int {
	time.Sleep(50 * time.Millisecond)
	return strings.Count(string(must(exec.Command("squeue", "--noheader", "--array", "--states="+states).Output())), "\n")
}

func testKillAndResume(t *testing.T) {
	dir, victim := filepath.Join(t.TempDir(), "it's \"50%j\" $(touch hacked) `x`; é\r\n#SBATCH --wait"), filepath.Join(t.TempDir(), "victim")
	t.Setenv(victimVariable, victim)

	notebook := startChild(t, "slurm", dir)
	await(t, "the tasks", func() bool { return countTasks("pending") == 6 })
	check(t, notebook.Process.Kill())
	_ = notebook.Wait()

	result, _ := startWaiting(t, twelveRuns(), onCluster(dir))
	if n := countTasks("all"); n != 6 {
		t.Errorf("%d tasks after reattaching, want 6", n)
	}
	setPartition(t, "UP")
	await(t, "the other tasks", func() bool { return len(storedRuns(dir)) == 10 })
	check(t, syscall.Kill(must(strconv.Atoi(must(os.Readlink(victim)))), syscall.SIGKILL))
	wantText(t, must(result()), "12 runs, 2 failed", "was killed by signal 9")

	resumed, local := run(t, twelveRuns(), onCluster(dir)), run(t, twelveRuns(), Options{})
	if wantSame(t, resumed, local); saved(t, resumed) != saved(t, local) || resumed.Reused != 10 || countTasks("all") != 8 {
		t.Errorf("%d runs were reused, and %d tasks submitted in all", resumed.Reused, countTasks("all"))
	}
}

func testStop(t *testing.T) {
	dir, victim := filepath.Join(t.TempDir(), `back\slash %a`), filepath.Join(t.TempDir(), "victim")
	t.Setenv(victimVariable, victim)
	setPartition(t, "UP")
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	result := inBackground(ctx, twelveRuns(), onCluster(dir))
	await(t, "the other tasks", func() bool { return len(storedRuns(dir)) == 10 && countTasks("pending,running") == 1 })
	stop()
	if _, err := result(); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
	await(t, "the cancelled task", func() bool { return countTasks("cancelled") == 1 && countTasks("pending,running,completing") == 0 })
}
