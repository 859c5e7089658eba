//go:build linux

package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/fcentropy/fcentropy/internal/testenv"
)

// stopAt runs a study, and sends a signal once its progress shows the given line.
func stopAt(t *testing.T, line string, signal os.Signal, args ...string) int {
	cmd := exec.Command("fcentropy", args...)
	stderr, err := cmd.StderrPipe()
	testenv.OK(t, err)
	testenv.OK(t, cmd.Start())
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		if lines.Text() == line {
			break
		}
	}
	testenv.OK(t, cmd.Process.Signal(signal))
	_, _ = io.Copy(io.Discard, stderr)
	return exitStatus(cmd.Wait())
}

func TestRunningAgainAfterACrash(t *testing.T) {
	dir := t.TempDir()
	study := writeDemo(t, dir)
	fcentropy(t, 0, "run", study, "--no-reports")
	want := tables(t, filepath.Join(dir, "results"))
	resume := func(t *testing.T, out string) {
		cached, _ := os.ReadDir(filepath.Join(out, ".fcentropy/cache"))
		output := fcentropy(t, 0, "run", study, "--no-reports", "--out", out)
		if len(cached) == 0 || !strings.Contains(output, fmt.Sprintf("%d of 18 runs were already", len(cached))) || tables(t, out) != want {
			t.Errorf("with %d entries cached, the tables differ or work was done again:\n%s", len(cached), output)
		}
		if left, _ := os.ReadDir(filepath.Join(out, ".fcentropy/tmp")); len(left) > 0 {
			t.Errorf("temporary files are left: %v", left)
		}
	}

	for _, line := range []string{"reading 5/18", "analysing 9/18", "drawing the reports"} {
		t.Run("killed at "+line, func(t *testing.T) {
			out := t.TempDir()
			stopAt(t, line, os.Kill, "run", study, "--out", out)
			resume(t, out)
		})
	}
	t.Run("Ctrl-C", func(t *testing.T) {
		out := t.TempDir()
		if got := stopAt(t, "reading 5/18", os.Interrupt, "run", study, "--out", out); got != 130 {
			t.Errorf("exit status %d", got)
		}
		resume(t, out)
	})
	t.Run("full disk", func(t *testing.T) {
		out := t.TempDir()
		if err := syscall.Mount("tmpfs", out, "tmpfs", 0, "size=2m"); err != nil {
			testenv.Lack(t, "needs to mount a small file system; run as root")
		}
		defer func() { testenv.OK(t, syscall.Unmount(out, 0)) }()
		if output := fcentropy(t, 1, "run", study, "--no-reports", "--out", out); !strings.Contains(output, "no space left") || !strings.Contains(output, "rose in 9 of 9") {
			t.Errorf("output:\n%s", output)
		}
		testenv.OK(t, syscall.Mount("tmpfs", out, "tmpfs", syscall.MS_REMOUNT, "size=100m"))
		resume(t, out)
	})
}
