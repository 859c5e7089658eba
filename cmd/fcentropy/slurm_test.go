//go:build slurm

package main

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/fcentropy/fcentropy/internal/testenv"
)

const slurmConf = `ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={port1}
SlurmdPort={port2}
SlurmUser=root
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
CredType=cred/munge
AuthInfo=socket={dir}/munge.socket
StateSaveLocation={dir}
SlurmdSpoolDir={dir}
SlurmctldPidFile={dir}/slurmctld.pid
SlurmdPidFile={dir}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MaxArraySize=4
ReturnToService=2
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8192
PartitionName=all Nodes=ALL Default=YES
`

func freePort(t *testing.T) string {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	testenv.OK(t, err)
	defer l.Close()
	return fmt.Sprint(l.Addr().(*net.TCPAddr).Port)
}

func client(t *testing.T, args ...string) string {
	out, err := exec.Command(args[0], args[1:]...).CombinedOutput()
	if err != nil {
		t.Logf("%q: %v: %s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}

func await(t *testing.T, what string, done func() bool) {
	for range 600 {
		if done() {
			return
		}
		time.Sleep(200 * time.Millisecond)
	}
	t.Fatal("gave up waiting for ", what)
}

// startSlurm runs a private cluster of one node on loopback, until the test ends.
func startSlurm(t *testing.T) {
	if os.Geteuid() != 0 {
		testenv.Lack(t, "needs root, to start Slurm")
	}
	dir, err := os.MkdirTemp("", "slurm") // A socket's path must be short.
	testenv.OK(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	host, _ := os.Hostname()
	host, _, _ = strings.Cut(host, ".")
	conf := strings.NewReplacer("{host}", host, "{dir}", dir, "{port1}", freePort(t), "{port2}", freePort(t)).Replace(slurmConf)
	t.Setenv("SLURM_CONF", testenv.Write(t, dir, "slurm.conf", conf))
	testenv.OK(t, os.WriteFile(dir+"/munge.key", []byte(rand.Text()+rand.Text()), 0o600))

	start := func(program, debianPackage string, args ...string) {
		var log strings.Builder
		cmd := exec.Command(testenv.Program(t, program, debianPackage), args...)
		cmd.Stderr, cmd.WaitDelay = &log, time.Second
		testenv.OK(t, cmd.Start())
		t.Cleanup(func() {
			_ = cmd.Process.Signal(syscall.SIGTERM)
			if _ = cmd.Wait(); t.Failed() {
				t.Logf("%s:\n%s", program, &log)
			}
		})
	}
	start("munged", "munge", "--foreground", "--force", "--key-file="+dir+"/munge.key", "--socket="+dir+"/munge.socket",
		"--pid-file="+dir+"/munge.pid", "--seed-file="+dir+"/munge.seed")
	await(t, "munged", func() bool { _, err := os.Stat(dir + "/munge.socket"); return err == nil })
	start("slurmctld", "slurmctld", "-D")
	start("slurmd", "slurmd", "-D", "-N", host)
	await(t, "the node", func() bool { return client(t, "sinfo", "-h", "-o", "%t") == "idle" })
}

func TestSlurm(t *testing.T) {
	startSlurm(t)
	dir := filepath.Join(t.TempDir(), `it's a "$HOME" 100%j`)
	study := writeDemo(t, dir)
	fcentropy(t, 0, "run", study, "--no-reports")
	want, out := tables(t, filepath.Join(dir, "results")), filepath.Join(dir, "cluster")

	// Held jobs let a task be cancelled before it can start.
	output := fcentropy(t, 0, "submit", study, "--out", out, "--", "--hold")
	jobs := regexp.MustCompile(`job (\d+), log (.*)`).FindAllStringSubmatch(output, -1)
	client(t, "scancel", jobs[0][1]+"_1")
	client(t, "scontrol", "release", jobs[0][1]+","+jobs[1][1])
	await(t, "the jobs", func() bool { return client(t, "squeue", "-h") == "" })
	// The second of four shards has 5 of the 18 runs.
	if log := testenv.Read(t, jobs[1][2]); !strings.Contains(log, "13 of 18 runs were already") || tables(t, out) != want {
		t.Errorf("the tables differ, or the wrong work was done:\n%s", log)
	}

	if output := fcentropy(t, 0, "submit", study, "--out", out, "--wait"); !strings.Contains(output, "nothing to do") || tables(t, out) != want {
		t.Errorf("submitted again:\n%s", output)
	}
	testenv.Write(t, dir, "data/sub-02/before.nii.gz", "broken")
	if output := fcentropy(t, 0, "submit", study, "--out", out, "--dry-run"); !strings.Contains(output, "--array=2 ") {
		t.Errorf("with one run changed:\n%s", output)
	}
	fcentropy(t, 1, "submit", study, "--out", out, "--wait")
	if output := fcentropy(t, 1, "submit", study, "--out", out, "--", "--partition=absent"); !strings.Contains(output, "did not accept") {
		t.Errorf("with a wrong partition:\n%s", output)
	}
}
