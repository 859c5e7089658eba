package atlas_test

import (
	"fmt"
	"log"

	"github.com/fcentropy/fcentropy/atlas"
	"github.com/fcentropy/fcentropy/nifti"
)

func ExampleHarvardOxfordRegions() {
	regions := atlas.HarvardOxfordRegions()
	fmt.Println(len(regions), regions[0], regions[103])
	// Output: 110 {1 Left Frontal Pole} {104 Right Thalamus}
}

// The mean series of each region of a scan.
func ExampleAverager() {
	a, err := atlas.Load("atlas.nii.gz", "atlas.tsv")
	if err != nil {
		log.Fatal(err)
	}
	scan, err := nifti.Open("rest.nii.gz")
	if err != nil {
		log.Fatal(err)
	}
	grid, _ := scan.Header().Grid()
	voxels, err := a.Voxels(grid)
	if err != nil {
		log.Fatal(err)
	}
	averager := atlas.NewAverager(voxels, scan.Header().Volumes)
	for range scan.Header().Volumes {
		volume, err := scan.Next()
		if err != nil {
			log.Fatal(err)
		}
		averager.Add(volume)
	}
	scan.Close()
	if means, ok := averager.Means(); ok {
		fmt.Println(a.Regions[0].Name, "starts at", means.At(0, 0))
	}
}
