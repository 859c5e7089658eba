package config

import (
	"slices"
	"strconv"
	"strings"

	"github.com/fcentropy/fcentropy/internal/pattern"
)

func (c *checker) ids() {
	c.need(len(c.Conditions) > 0 || len(c.Scans) > 0, "conditions", "conditions needs at least one name")
	c.need(len(c.Subjects) > 0 || !c.lines.has("subjects"), "subjects", "subjects is empty; remove it to take all that are found")
	c.distinct("conditions", c.Conditions)
	c.distinct("subjects", c.Subjects)
	c.need(c.Groups == "" || len(c.Conditions) != 1, "groups", "groups are compared by their change, which needs two conditions; with one, remove groups and compare the rows of entropy.tsv yourself")
	c.need(c.Output != "", "output", "output must name a folder")
}

func (c *checker) distinct(key string, ids []string) {
	seen := map[string]bool{}
	for _, id := range ids {
		c.need(strings.TrimSpace(id) != "", key, "%s has an empty name", key)
		// Many file systems cannot tell the outputs of a and A apart.
		c.need(!seen[strings.ToLower(id)], key, "%s has %q twice, ignoring case; remove one", key, id)
		seen[strings.ToLower(id)] = true
	}
}

// input reports whether the input is sound, as the other sections depend on its kind.
func (c *checker) input() bool {
	before := len(c.errs)
	if len(c.Scans) == 0 {
		c.files("input", c.Input.Files)
		c.patterns()
	} else {
		c.need(c.Input.Data() == "", "scans", "give the data by a pattern in input, or by scans, not both")
		for i, run := range c.Scans {
			c.listedRun("scans."+strconv.Itoa(i), run)
		}
		c.companions(pattern.Subject + pattern.Condition)
	}
	if len(c.errs) > before {
		return false
	}
	c.refuse(c.Input.Variable != "" && c.Kind() == Bold, "input.variable", c.toKind())
	if c.Input.RegionsIn != "" {
		c.oneOf("input.regions_in", c.Input.RegionsIn, "columns", "rows")
		c.refuse(c.Kind() != Series, "input.regions_in", c.toKind())
		c.refuse(strings.Contains(c.Input.Series, pattern.Region), "input.regions_in", "to one file per region")
	}
	return true
}

func (c *checker) files(key string, f Files) {
	given := slices.DeleteFunc([]string{f.Bold, f.Series, f.Matrix}, func(path string) bool { return path == "" })
	section, _, _ := strings.Cut(key, ".")
	if c.need(len(given) == 1, key, "%s needs exactly one of bold, series and matrix, such as bold: sub-{subject}/{condition}.nii.gz", section) {
		c.refuse(c.Input.Mask+f.Mask != "" && f.kind() != Bold, section+".mask", c.toKind())
		c.refuse(c.Input.Confounds+f.Confounds != "" && f.kind() == Matrix, section+".confounds", c.toKind())
	}
}

func (c *checker) listedRun(key string, run Run) {
	c.files(key, run.Files)
	c.need(run.kind() == c.Kind() || run.kind() == "", key, "this run is %s and the first is %s; a study has one kind of input", run.kind(), c.Kind())
	if c.need(run.Subject != "" && run.Condition != "", key, "each entry of scans needs a subject and a condition") {
		c.need(slices.Contains(c.Conditions, run.Condition), key, "the condition %q is not among the conditions, %q", run.Condition, c.Conditions)
	}
}

func (c *checker) patterns() {
	data, key := c.Input.Data(), "input."+string(c.Kind())
	if data == "" {
		return
	}
	has := func(placeholder string) bool { return strings.Contains(data, placeholder) }
	err := pattern.Check(data)
	if c.need(err == nil, key, "%v", err) {
		c.need(has(pattern.Subject) || len(c.Subjects) == 1, key, "the pattern needs {subject}, unless subjects names just one")
		c.need(has(pattern.Condition) || len(c.Conditions) <= 1, key, "the pattern needs {condition}, as there are %d conditions", len(c.Conditions))
	}
	c.need(!has(pattern.Volume) || c.Kind() == Bold, key, "{volume} is for bold input")
	c.need(!has(pattern.Region) || c.Kind() == Series, key, "{region} is for series input")
	c.need(!has(pattern.Run) || c.Kind() != Matrix, key, "{run} cannot apply to matrix input, as matrices cannot be joined; give one per scan")
	c.companions(pattern.Subject + pattern.Condition + strings.NewReplacer(pattern.Volume, "", pattern.Region, "").Replace(data))
}

// companions checks that the mask and confounds use only the available placeholders.
func (c *checker) companions(available string) {
	for _, companion := range [][2]string{{"input.mask", c.Input.Mask}, {"input.confounds", c.Input.Confounds}} {
		key, path := companion[0], companion[1]
		err := pattern.Check(path)
		c.need(err == nil, key, "%v", err)
		for _, p := range []string{pattern.Run, pattern.Volume, pattern.Region} {
			c.need(!strings.Contains(path, p) || strings.Contains(available, p), key, "%s cannot have %s: there is one such file for each run of the data", key, p)
		}
	}
}
