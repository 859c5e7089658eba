package config

import (
	"fmt"
	"strings"
)

// An Error is a fault in a study file, or in what it names.
type Error struct {
	File    string
	Line    int // 0 if the fault is not on one line
	Message string
}

func (e *Error) Error() string {
	switch {
	case e.File == "":
		return e.Message
	case e.Line == 0:
		return e.File + ": " + e.Message
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Message)
}

// lines holds the line of each key that was written, such as "filter.band".
type lines map[string]int

func (l lines) has(key string) bool { return l[key] > 0 }

// Errorf returns an *Error at the line of a key such as "atlas.exclude", or of the
// nearest section around it that the file has.
func (s *Study) Errorf(key, format string, args ...any) error {
	for key != "" && !s.lines.has(key) {
		key = key[:max(0, strings.LastIndex(key, "."))]
	}
	message := fmt.Sprintf(format, args...)
	if s.variant != "" {
		message = fmt.Sprintf("in variant %q: %s", s.variant, message)
	}
	return &Error{s.file, s.lines[key], message}
}
