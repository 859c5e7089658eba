//go:build unix

// Command overlap measures how well and how fast heads are normalised, by fcentropy and by other programs.
//
// Overlap is Dice's coefficient of the labels of samples/heads/ixi after normalisation by nearest neighbour, averaged
// over the labels that all heads have and over all pairs of heads. Times are CPU seconds, with files read and written.
//
//	overlap                         fcentropy, affine only and with the warp
//	overlap -methods niftyreg,ants  the other programs, which must be on PATH; ANTs takes minutes a head
//	overlap -scores                 the scores of real and of spoiled fits, from which the levels are set
//	overlap FILE...                 the overlap of label images that are normalised already
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/fcentropy/fcentropy/internal/datadir"
	"github.com/fcentropy/fcentropy/internal/numeric/volume"
	"github.com/fcentropy/fcentropy/internal/stage/preprocess"
)

// A bench holds what every method needs.
type bench struct {
	template     *preprocess.Template
	templateHead string
	// labelled holds the paths of the heads that have labels.
	labelled []string
	// scratch is a folder for the methods' files.
	scratch string
}

func main() {
	log.SetFlags(0)
	names := flag.String("methods", "affine,nonlinear", "any of affine, nonlinear, niftyreg and ants")
	scores := flag.Bool("scores", false, "print the scores of real and of spoiled fits")
	flag.Parse()
	if err := run(strings.Split(*names, ","), *scores, flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func run(names []string, scores bool, normalised []string) error {
	if len(normalised) > 0 {
		return printOverlapOf(normalised)
	}
	scratch, err := os.MkdirTemp("", "overlap")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	b, err := newBench(scratch)
	if err != nil {
		return err
	}
	if scores {
		return b.printScores()
	}
	fmt.Println("| Method | Overlap | Folded voxels | Seconds a head |\n| --- | --- | --- | --- |")
	for _, name := range names {
		if err := b.printMethod(name); err != nil {
			return err
		}
	}
	return nil
}

func newBench(scratch string) (*bench, error) {
	mni := filepath.Join(dataFolder(), "mni152")
	b := &bench{scratch: scratch, templateHead: filepath.Join(mni, datadir.MNI152Head)}
	b.labelled = samples("heads/ixi/*_T1.nii.gz")
	if len(b.labelled) == 0 {
		return nil, fmt.Errorf("%s has no samples/heads/ixi; set %s to a folder that has", datadir.Path(), datadir.Variable)
	}
	var err error
	b.template, err = preprocess.LoadTemplate(
		b.templateHead,
		filepath.Join(mni, datadir.MNI152BrainMask),
		filepath.Join(mni, datadir.MNI152Tissues),
	)
	return b, err
}

// dataFolder returns an absolute path, since the other programs run in the scratch folder.
func dataFolder() string {
	path, err := filepath.Abs(datadir.Path())
	if err != nil {
		return datadir.Path()
	}
	return path
}

// samples returns the files that match a pattern in the data folder's samples.
func samples(pattern string) []string {
	paths, _ := filepath.Glob(filepath.Join(dataFolder(), "samples", pattern))
	return paths
}

// printMethod normalises each labelled head by a method, and prints a row of the table.
func (b *bench) printMethod(name string) error {
	method, ok := methods[name]
	if !ok {
		return fmt.Errorf("there is no method %q; see -help", name)
	}
	var images []*volume.Volume
	var spent time.Duration
	folds := 0
	for _, head := range b.labelled {
		start := cpuTime()
		readResult, err := method(b, head)
		if err != nil {
			return err
		}
		spent += cpuTime() - start

		field, err := readResult()
		if err != nil {
			return err
		}
		labels, err := preprocess.ReadVolume(strings.TrimSuffix(head, ".nii.gz") + "_DLMUSE.nii.gz")
		if err != nil {
			return err
		}
		images = append(images, normalise(labels, field))
		folds += folded(field)
	}
	dice, err := overlap(images)
	if err != nil {
		return err
	}
	fmt.Printf("| %s | %.3f | %d | %.1f |\n", name, dice, folds, spent.Seconds()/float64(len(images)))
	return nil
}

func printOverlapOf(paths []string) error {
	var images []*volume.Volume
	for _, path := range paths {
		image, err := preprocess.ReadVolume(path)
		if err != nil {
			return err
		}
		images = append(images, image)
	}
	dice, err := overlap(images)
	if err != nil {
		return err
	}
	fmt.Printf("The overlap of %d images is %.3f.\n", len(images), dice)
	return nil
}

// cpuTime returns the time that processors have spent on this program and on those that it has waited for.
func cpuTime() (total time.Duration) {
	for _, who := range []int{syscall.RUSAGE_SELF, syscall.RUSAGE_CHILDREN} {
		var usage syscall.Rusage
		_ = syscall.Getrusage(who, &usage) // It fails only for an unknown who.
		total += time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	return total
}
