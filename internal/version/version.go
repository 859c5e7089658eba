// Package version names this build.
package version

import "runtime/debug"

const module = "github.com/fcentropy/fcentropy"

// stamped is set by the Makefile's linker flags.
var stamped string

// String returns the version of fcentropy, also when it is used as a library.
func String() string {
	if stamped != "" {
		return stamped
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
