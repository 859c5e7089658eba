package stack

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fcentropy/fcentropy/internal/format/tree"
)

// An Atlas is a family of regions in one of CONN's files, whose names start with the same word and a dot.
type Atlas struct {
	Name string
	// Selector picks the regions' cells, as in data[4:135].
	Selector string
	// Regions are the names after the dot.
	Regions []string
}

// Matches reports whether two atlases have the same regions in any order, whatever each atlas is called.
func (a Atlas) Matches(other Atlas) bool {
	return slices.Equal(slices.Sorted(slices.Values(a.Regions)), slices.Sorted(slices.Values(other.Regions)))
}

// Atlases returns the atlases in one of CONN's ROI_Subject files.
// Any other file, and one that cannot be read, has none.
func (f *Files) Atlases(path string) []Atlas {
	var names []string
	err := f.use(path, func(variables tree.Contents) error {
		data := variableNamed(variables, dataName)
		if data == nil || data.Kind != tree.Cell {
			return nil
		}
		contents, err := data.Open()
		if err != nil {
			return err
		}
		all := &cellRange{}
		for element := range contents.Values {
			all.elements = append(all.elements, element)
		}
		names, err = namesOfCells(variables, place{value: data, cells: all})
		return err
	})
	if err != nil {
		return nil
	}

	var atlases []Atlas
	var current Atlas
	for i, name := range names {
		family, region, hasFamily := strings.Cut(name, ".")
		if !hasFamily {
			continue // The tissues and the covariates have no dot.
		}
		current.Regions = append(current.Regions, region)
		if i+1 < len(names) && strings.HasPrefix(names[i+1], family+".") {
			continue
		}
		last := i + 1 // Selectors count from 1.
		current.Name = family
		current.Selector = fmt.Sprintf("%s[%d:%d]", dataName, last-len(current.Regions)+1, last)
		if len(current.Regions) > 1 {
			atlases = append(atlases, current)
		}
		current = Atlas{}
	}
	return atlases
}
