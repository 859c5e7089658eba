package store

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"unicode"
)

// Escape turns a user's name into part of a file name that is safe on any system
// and still tells it from every other. Other characters than letters, digits, inner
// dots, - and _ are written as in a URL.
func Escape(name string) string {
	var b strings.Builder
	for i, r := range name {
		innerDot := r == '.' && i > 0 && i < len(name)-1 && name[i-1] != '.'
		switch {
		case unicode.IsLetter(r), unicode.IsDigit(r), r == '-', r == '_', innerDot:
			b.WriteRune(r)
		case r == unicode.ReplacementChar:
			fmt.Fprintf(&b, "%%%02X", name[i])
		default:
			for _, c := range []byte(string(r)) {
				fmt.Fprintf(&b, "%%%02X", c)
			}
		}
	}
	// Three names and a suffix must fit in the usual limit of 255 bytes.
	if s := b.String(); len(s) > 64 {
		return fmt.Sprintf("%s~%.6x", strings.ToValidUTF8(s[:48], ""), sha256.Sum256([]byte(name)))
	}
	return b.String()
}

// SubjectDir returns the folder of a subject's files.
func SubjectDir(subject string) string { return "sub-" + Escape(subject) }

// The ends of the names of a scan's or run's tables.
const (
	RawSeries      = "desc-raw_timeseries.tsv"
	Motion         = "desc-motion_timeseries.tsv"
	Coverage       = "coverage.tsv"
	FilteredSeries = "desc-filtered_timeseries.tsv"
	Eigenvalues    = "eigenvalues.tsv"
)

// Matrix returns the end of the name of a scan's correlation matrix.
func Matrix(correlation string) string { return "stat-" + correlation + "correlation_relmat.tsv" }

// ScanFile returns the path of a table of a scan, or of one of its runs.
func ScanFile(subject, condition, run, suffix string) string {
	name := SubjectDir(subject) + "/" + SubjectDir(subject) + "_ses-" + Escape(condition)
	if run != "" {
		name += "_run-" + Escape(run)
	}
	return name + "_" + suffix
}
