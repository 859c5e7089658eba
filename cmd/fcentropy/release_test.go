//go:build release

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/fcentropy/fcentropy/internal/testenv"
)

// sh runs a script in dir, and returns what it prints.
func sh(t *testing.T, dir, script string, env ...string) string {
	t.Helper()
	cmd := exec.Command("sh", "-ec", script)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, out)
	}
	return string(out)
}

// These tests take the last commit, not the working tree.
func TestRelease(t *testing.T) {
	work := t.TempDir()
	sh(t, "../..", `git clone --quiet . "$CLONE"; git -C "$CLONE" checkout --quiet -B release-test`, "CLONE="+work+"/clone")
	for name, install := range map[string]string{
		"make install": "make install",
		"go install from a git URL": `export GOPRIVATE=github.com/fcentropy GOFLAGS=-modcacherw GOPROXY="file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)"
			export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$PWD.insteadOf" GIT_CONFIG_VALUE_0=https://github.com/fcentropy/fcentropy
			GIT_ALLOW_PROTOCOL=file GOMODCACHE="$GOBIN/modules" CGO_ENABLED=0 go install -trimpath github.com/fcentropy/fcentropy/cmd/fcentropy@release-test`,
		"make dist": `make dist; cd dist; sha256sum --check SHA256SUMS; [ "$(wc -l <SHA256SUMS)" = 6 ]
			tar -xzf *-` + runtime.GOOS + "-" + runtime.GOARCH + `.tar.gz -C "$GOBIN" --strip-components=1`,
	} {
		t.Run(name, func(t *testing.T) {
			bin := "GOBIN=" + t.TempDir()
			sh(t, work+"/clone", install, bin)
			out := sh(t, t.TempDir(), `"$GOBIN/fcentropy" --version; "$GOBIN/fcentropy" demo`, bin, "FCENTROPY_DATA="+work+"/none")
			if !strings.Contains(out, "rose in 9 of 9") || strings.Contains(out, "version devel") {
				t.Error(out)
			}
		})
	}

	t.Run("as a library", func(t *testing.T) {
		_, program, _ := strings.Cut(testenv.Read(t, "../../docs/architecture.md"), "```go\n")
		program, _, _ = strings.Cut(program, "```")
		dir := filepath.Dir(testenv.Write(t, work, "program/main.go", program))
		out := sh(t, dir, `cp ../clone/pipeline/testdata/example/* .; go mod init program; go work init . ../clone; go run .`)
		if !strings.Contains(out, "01 after 0.6931") {
			t.Error(out)
		}
	})
}
