package extract

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fcentropy/fcentropy/atlas"
	"github.com/fcentropy/fcentropy/internal/discover"
	"github.com/fcentropy/fcentropy/internal/limit"
	"github.com/fcentropy/fcentropy/internal/paper"
	"github.com/fcentropy/fcentropy/internal/smooth"
	"github.com/fcentropy/fcentropy/nifti"
)

var tissueNames = []string{paper.WhiteMatter, paper.CSF, paper.GlobalSignal}

// An image is a run on its way to an Extraction.
type image struct {
	*Extractor
	Extraction
	run      discover.Run
	header   nifti.Header
	grid     nifti.Grid
	selected selection
}

func (e *Extractor) openImage(run discover.Run) (im *image, err error) {
	im = &image{Extractor: e, run: run}
	if im.header, err = readHeader(run); err != nil {
		return nil, err
	}
	if im.grid, im.Notes, err = e.place(run.Files[0], im.header); err != nil {
		return nil, err
	}
	im.Volumes, im.HeaderTR, im.HeaderNoUnit = im.header.Volumes, im.header.TR(), im.header.TimeUnit == nifti.NoTimeUnit
	if n := len(e.atlas.Regions); im.Volumes*n > limit.Values {
		return nil, fmt.Errorf("%s: %d volumes of %d regions are over the limit of %d values; split the run", run.Files[0], im.Volumes, n, limit.Values)
	}
	return im, nil
}

func (e *Extractor) inspectImage(run discover.Run) (*Extraction, error) {
	im, err := e.openImage(run)
	if err == nil {
		im.selected, err = e.selectVoxels(run, im.header, im.grid)
	}
	if err != nil {
		return nil, err
	}
	im.describeRegions(append(im.selected.regions, im.selected.others), nil)
	im.setTissues(im.selected.tissues, mat.NewDense(im.Volumes, len(tissueNames), nil))
	return &im.Extraction, nil
}

func (e *Extractor) readImage(ctx context.Context, run discover.Run) (*Extraction, error) {
	im, err := e.openImage(run)
	if err != nil {
		return nil, err
	}
	var regions, tissues *atlas.Averager
	var slicer *slicer
	err = eachVolume(ctx, run, im.header, func(v *nifti.Volume) (err error) {
		// The work of mapping waits for a whole volume, as proof that the header is honest.
		if regions == nil {
			if im.selected, err = e.selectVoxels(run, im.header, im.grid); err != nil {
				return err
			}
			regions = atlas.NewAverager(append(im.selected.regions, im.selected.others), im.Volumes)
			// An Averager needs a set, and other atlases have no tissues.
			tissues = atlas.NewAverager(append(im.selected.tissues, nil), im.Volumes)
			slicer = newSlicer(e.atlas, e.planes, im.grid)
		}
		regions.Add(v)
		tissues.Add(v)
		slicer.add(v)
		return nil
	})
	if err != nil {
		return nil, err
	}
	columns := im.describeRegions(regions.Valid(), regions)
	im.Slices = slicer.finish(im.Volumes)

	regionMeans, tissueMeans, err := im.means(ctx, regions, tissues)
	if err != nil {
		return nil, err
	}
	im.Values = Columns(regionMeans, columns)
	im.setTissues(tissues.Valid(), tissueMeans)
	return &im.Extraction, nil
}

// means reads the run again if it must: validity is judged on the file as it is, so
// smoothed means can be taken only once that is known.
func (im *image) means(ctx context.Context, regions, tissues *atlas.Averager) (regionMeans, tissueMeans *mat.Dense, err error) {
	regionMeans, regionsOK := regions.Means()
	tissueMeans, tissuesOK := tissues.Means()
	fwhm := im.study.Denoise.SmoothFWHM
	if regionsOK && tissuesOK && fwhm == 0 {
		return regionMeans, tissueMeans, nil
	}
	regions, tissues = atlas.NewAverager(regions.Valid(), im.Volumes), atlas.NewAverager(tissues.Valid(), im.Volumes)
	var smoother *smooth.Smoother
	if fwhm > 0 {
		ownGrid, _ := im.header.Grid()
		smoother = smooth.New(ownGrid, fwhm)
	}
	err = eachVolume(ctx, im.run, im.header, func(v *nifti.Volume) error {
		if tissues.Add(v); smoother == nil {
			regions.Add(v)
		} else {
			smoother.Load(v)
			regions.Add(smoother)
		}
		return nil
	})
	regionMeans, regionsOK = regions.Means()
	tissueMeans, tissuesOK = tissues.Means()
	if err == nil && (!regionsOK || !tissuesOK) {
		err = fmt.Errorf("%s changed while it was being read, or has values near the largest float; run again", im.run.Files[0])
	}
	return regionMeans, tissueMeans, err
}

// describeRegions records the regions that the atlas image has, so that the table of
// labels has no part in the extraction, and returns their positions in the atlas.
func (im *image) describeRegions(valid [][]int32, averager *atlas.Averager) (positions []int) {
	coverage := im.selected.footprint.Coverage(mark(im.grid, valid))
	for i, region := range im.atlas.Regions {
		if len(im.selected.footprint[i]) == 0 {
			continue
		}
		voxels := RegionVoxels{Coverage: coverage[i], Valid: len(valid[i])}
		if averager != nil {
			voxels.NonFinite, voxels.Constant = averager.Invalid(i)
		}
		positions, im.Indices, im.Voxels = append(positions, i), append(im.Indices, region.Index), append(im.Voxels, voxels)
	}
	im.Columns = len(positions)
	return positions
}

func (im *image) setTissues(valid [][]int32, means *mat.Dense) {
	if im.tissues == nil {
		return
	}
	im.Tissues = map[string][]float64{}
	for i, name := range tissueNames {
		signal := mat.Col(nil, i, means)
		if len(valid[i]) == 0 || slices.ContainsFunc(signal, func(v float64) bool { return math.IsInf(v, 0) || math.IsNaN(v) }) {
			signal = nil
		}
		im.Tissues[name] = signal
	}
}
