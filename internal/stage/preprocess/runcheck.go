package preprocess

import (
	"fmt"
	"math"
	"slices"

	"github.com/fcentropy/fcentropy/internal/format/bids"
	"github.com/fcentropy/fcentropy/internal/format/peek"
	"github.com/fcentropy/fcentropy/nifti"
)

// The limits of a raw run.
const (
	// maxRunVoxels, in one volume, holds a whole head at 0.8 mm.
	maxRunVoxels = 256 * 256 * 256
	// minRunSide is the fewest voxels along any axis that show motion along it.
	minRunSide = 8
	// minRunVolumes is the fewest volumes that can be compared with their mean.
	minRunVolumes = 5
)

// A RunPlan is what a run's header and sidecars decide about its preprocessing. Together with the run's bytes, the
// anatomy, the TR and StandardSpace, it decides all that [Run] gives, so it can go in the key of a cache.
type RunPlan struct {
	Grid    nifti.Grid
	Volumes int
	// SliceTimes holds the seconds from the start of a volume to each slice, in the file's order along SliceAxis,
	// which is from 0 to 2. It is nil if the slices are not to be shifted.
	SliceTimes []float64
	SliceAxis  int
	Warnings   []string

	seemsProcessed bool
}

// CheckRun returns the plan for a raw run, or the reason why [Run] would refuse it. It reads no voxels.
func CheckRun(bold string, opts RunOptions) (RunPlan, error) {
	header, err := peek.Header(bold)
	if err != nil {
		return RunPlan{}, err
	}
	if err := checkRunSize(bold, header); err != nil {
		return RunPlan{}, err
	}
	grid, warnings, err := CheckHeader(bold, header)
	if err != nil {
		return RunPlan{}, err
	}
	isTR := opts.TR > 0 && !math.IsInf(opts.TR, 0)
	if !isTR {
		return RunPlan{}, fmt.Errorf("%s has no repetition time; state RepetitionTime in its sidecar", bold)
	}

	sidecars := opts.Sidecars
	if sidecars == nil {
		sidecars = new(bids.Sidecars)
	}
	acquisition, err := sidecars.Acquisition(bold)
	if err != nil {
		return RunPlan{}, err
	}
	if sign := signOfPhase(bold, acquisition); sign != "" {
		return RunPlan{}, notMagnitude(bold, sign)
	}

	plan := RunPlan{Grid: grid, Volumes: header.Volumes, Warnings: warnings}
	if sign := signOfProcessing(bold, header, acquisition); sign != "" {
		plan.warnOfProcessing(bold, sign)
	}
	if err := plan.timeSlices(bold, opts, acquisition); err != nil {
		return RunPlan{}, err
	}
	return plan, nil
}

func checkRunSize(bold string, header nifti.Header) error {
	dims := header.Dims
	switch {
	case dims[0]*dims[1]*dims[2] > maxRunVoxels:
		return fmt.Errorf("%s has volumes of %d × %d × %d voxels, over the limit of 256³ for preprocessing; "+
			"crop the run, or preprocess it with another tool", bold, dims[0], dims[1], dims[2])
	case header.Volumes == 1:
		return fmt.Errorf("%s is a single 3D volume; give the whole run as one 4D file", bold)
	case header.Volumes < minRunVolumes:
		return fmt.Errorf("%s has only %d volumes, and preprocessing needs %d; leave out runs that were cut short",
			bold, header.Volumes, minRunVolumes)
	case slices.Min(dims[:]) < minRunSide:
		return fmt.Errorf("%s has volumes of %d × %d × %d voxels, and following the head needs %d along each axis; "+
			"preprocess it with another tool", bold, dims[0], dims[1], dims[2], minRunSide)
	}
	return nil
}

// signOfPhase returns what shows that a run is not a magnitude image, or "" if nothing does.
func signOfPhase(bold string, acquisition bids.Acquisition) string {
	name := bids.Parse(bold)
	part := name.Entities["part"]
	switch {
	case slices.Contains([]string{"phase", "real", "imag"}, part):
		return "its name has part-" + part
	case name.Suffix == "phase":
		return "its name ends in _phase"
	case acquisition.Units == "rad":
		return "its sidecar gives its units as rad"
	case slices.Contains(acquisition.ImageType, "PHASE") || slices.Contains(acquisition.ImageType, "P"):
		return "its sidecar's ImageType says phase"
	}
	return ""
}

func notMagnitude(bold, sign string) error {
	return fmt.Errorf("%s is not a raw magnitude image, since %s; if it is a phase image, use the magnitude image "+
		"(part-mag) of the same run", bold, sign)
}

// signOfProcessing returns what shows that a run has been preprocessed, or "" if nothing does.
func signOfProcessing(bold string, header nifti.Header, acquisition bids.Acquisition) string {
	entities := bids.Parse(bold).Entities
	switch {
	case entities["desc"] == "preproc":
		return "its name has desc-preproc"
	case entities["space"] != "":
		return "its name has space-" + entities["space"]
	case acquisition.SliceTimingCorrected:
		return "its sidecar has SliceTimingCorrected"
	case slices.Contains(acquisition.ImageType, "MOCO"):
		return "its sidecar's ImageType has MOCO, the scanner's own motion correction"
	case header.SForm.Space == nifti.MNI152 || header.SForm.Space == nifti.Talairach:
		return "its header places it in a standard space"
	}
	return ""
}

// warnOfProcessing warns that a run has been preprocessed, at the first sign only.
func (p *RunPlan) warnOfProcessing(bold, sign string) {
	if p.seemsProcessed {
		return
	}
	p.seemsProcessed = true
	p.warn("%s seems to be preprocessed already, since %s; if so, its motion will be understated, "+
		"so use the scanner's image or turn preprocess off", bold, sign)
}

func (p *RunPlan) warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}
