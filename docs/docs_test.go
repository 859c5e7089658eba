// Package docs tests that the manual agrees with the program.
package docs

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/fcentropy/fcentropy/config"
	"github.com/fcentropy/fcentropy/internal/testenv"
)

func pages(t *testing.T) map[string]string {
	pages := map[string]string{}
	for _, glob := range []string{"../README.md", "*.md", "../examples/*/README.md"} {
		paths, _ := filepath.Glob(glob)
		for _, path := range paths {
			pages[path] = testenv.Read(t, path)
		}
	}
	return pages
}

func TestStudyFilesLoad(t *testing.T) {
	found := 0
	for path, page := range pages(t) {
		for _, block := range regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(page, -1) {
			_, err := config.Parse(path, []byte(block[1]))
			testenv.OK(t, err)
			found++
		}
	}
	if found < 4 {
		t.Errorf("only %d study files were found", found)
	}
}

func TestEveryKeyIsDocumented(t *testing.T) {
	page := testenv.Read(t, "study-file.md")
	var check func(prefix string, section reflect.Type)
	check = func(prefix string, section reflect.Type) {
		for _, field := range reflect.VisibleFields(section) {
			switch key, _, _ := strings.Cut(field.Tag.Get("json"), ","); {
			case key == "" || key == "-":
			case field.Type.Kind() == reflect.Struct:
				check(key+".", field.Type)
			case !strings.Contains(page, "\n| `"+prefix+key+"` |"):
				t.Errorf("%s%s is not documented", prefix, key)
			}
		}
	}
	check("", reflect.TypeFor[config.Study]())
}

func TestLinksLeadSomewhere(t *testing.T) {
	for path, page := range pages(t) {
		for _, link := range regexp.MustCompile(`\]\(([^):#]+)(?:#([^)]+))?\)`).FindAllStringSubmatch(page, -1) {
			target := filepath.Join(filepath.Dir(path), link[1])
			if _, err := os.Stat(target); err != nil || link[2] != "" && !strings.Contains(strings.ToLower(testenv.Read(t, target)), "# "+strings.ReplaceAll(link[2], "-", " ")) {
				t.Errorf("%s links to %s", path, link[0])
			}
		}
	}
}
