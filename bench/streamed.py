"""The analysis as a careful NumPy script would do it, a volume at a time.

usage: streamed.py numpy|nilearn LABELS.nii BOLD.nii[.gz]
"""

import gzip
import sys

import nibabel
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def with_numpy(labels_path: str, bold_path: str) -> Floats:
    labels = np.asarray(nibabel.load(labels_path).dataobj).ravel("F")
    inside = np.flatnonzero(labels)
    regions = labels[inside].astype(np.intp)
    counts = np.bincount(regions)
    used = counts > 0
    data = nibabel.load(bold_path).dataobj
    means = []
    zipped = bold_path.endswith(".gz")
    with gzip.open(bold_path) if zipped else open(bold_path, "rb") as file:
        file.read(data.offset)
        for _ in range(data.shape[3]):
            raw = file.read(labels.size * data.dtype.itemsize)
            volume = np.frombuffer(raw, data.dtype)
            sums = np.bincount(regions, volume[inside])
            means.append(sums[used] / counts[used])
    return np.array(means)


def with_nilearn(labels_path: str, bold_path: str) -> Floats:
    from nilearn.maskers import NiftiLabelsMasker

    masker = NiftiLabelsMasker(labels_path)
    return np.asarray(masker.fit_transform(bold_path), dtype=np.float64)


def entropy(series: Floats) -> float:
    values = np.linalg.eigvalsh(np.corrcoef(series.T)) / series.shape[1]
    values = values[values > 0]
    return float(-(values * np.log(values)).sum())


if __name__ == "__main__":
    read = {"numpy": with_numpy, "nilearn": with_nilearn}[sys.argv[1]]
    print(entropy(read(sys.argv[2], sys.argv[3])))
