package config_test

import (
	"fmt"

	"github.com/fcentropy/fcentropy/config"
)

func ExampleParse() {
	const file = "input:\n  bold: data/sub-{subject}/{condition}.nii.gz\n"
	study, err := config.Parse("study.yaml", []byte(file))
	if err == nil {
		fmt.Println(study.Conditions, study.Atlas.Name, study.Filter.Band)
	}
	_, err = config.Parse("study.yaml", []byte(file+"filter: {wavlet: d4}"))
	fmt.Println(err)
	// Output:
	// [before after] harvard-oxford [0.01 0.1]
	// study.yaml:3: unknown key "wavlet" in filter; did you mean "wavelet"?
}
