package config

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/fcentropy/fcentropy/internal/datadir"
)

// expandPaths replaces ~ and environment variables in every path.
func (s *Study) expandPaths() error {
	var errs []error
	do := func(in *Study, key string, paths ...*string) {
		for _, path := range paths {
			var err error
			if *path, err = expand(*path); err != nil {
				errs = append(errs, in.Errorf(key, "%v", err))
			}
		}
	}
	do(s, "output", &s.Output)
	do(s, "scores", &s.Scores)
	do(s, "groups", &s.Groups)
	for i := range s.Scans {
		do(s, "scans."+strconv.Itoa(i), s.Scans[i].paths()...)
	}
	for _, v := range append([]Variant{{Input: &s.Input, Atlas: &s.Atlas}}, s.Sensitivity...) {
		if v.Input != nil {
			do(s.With(v), "input", v.Input.paths()...)
		}
		if v.Atlas != nil {
			do(s.With(v), "atlas", &v.Atlas.Image, &v.Atlas.Labels)
		}
	}
	return errors.Join(errs...)
}

func (f *Files) paths() []*string {
	return []*string{&f.Bold, &f.Series, &f.Matrix, &f.Mask, &f.Confounds}
}

var variable = regexp.MustCompile(`\$(\$|[A-Za-z_]\w*|\{[A-Za-z_]\w*\})`)

func expand(path string) (expanded string, err error) {
	home := ""
	if path == "~" || len(path) > 1 && path[0] == '~' && os.IsPathSeparator(path[1]) {
		if home, err = os.UserHomeDir(); err != nil {
			return "", err
		}
		path = path[1:]
	}
	return home + variable.ReplaceAllStringFunc(path, func(match string) string {
		name := strings.Trim(match[1:], "{}")
		value := os.Getenv(name)
		switch {
		case name == "$":
			return "$"
		case name == datadir.Variable:
			return datadir.Path()
		case value == "":
			err = fmt.Errorf("the variable %s in %q is not set; set it, or write $$ for a dollar sign", match, path)
		}
		return value
	}), err
}
