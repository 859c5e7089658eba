"""The method in NumPy, SciPy and nibabel, from its definitions.

It shares no algorithm with the Go code where there is a choice: it holds
whole images, and filters by the gain in the Fourier domain.
"""

import functools

import nibabel
import numpy as np
import pywt
from scipy import ndimage, stats

EXCLUDED = [27, 28, 35, 36, 73, 74]


@functools.cache
def load(path):
    image = nibabel.load(path)
    return image.get_fdata(), image.affine


def pick(values, affine, points):
    """The values nearest to world points, and 0 outside."""
    at = nibabel.affines.apply_affine(np.linalg.inv(affine), points)
    at = np.floor(at.round(4) + 0.5).astype(int)
    inside = ((at >= 0) & (at < values.shape)).all(-1)
    at[~inside] = 0
    return np.where(inside, values[tuple(np.moveaxis(at, -1, 0))], 0)


def centres(shape, affine):
    voxels = np.moveaxis(np.indices(shape[:3]), 0, -1)
    return nibabel.affines.apply_affine(affine, voxels)


@functools.cache
def harvard_oxford(folder):
    name = folder + "/HarvardOxford-%s-maxprob-thr25-2mm.nii.gz"
    (cortex, affine), (sub, _) = load(name % "cort"), load(name % "sub")
    x = centres(cortex.shape, affine)[..., 0]
    labels = np.where((cortex > 0) & (x != 0), 2 * cortex - (x < 0), 0)
    for i, value in enumerate([4, 5, 6, 7, 9, 10, 11, *range(15, 22)]):
        labels[sub == value] = 97 + i
    tissues = {
        name: ndimage.binary_erosion(np.isin(sub, values)) & (labels == 0)
        for name, values in [("white_matter", [1, 12]), ("csf", [3, 14])]
    }
    return labels.astype(int), affine, {**tissues, "global_signal": sub > 0}


def extract(data, affine, atlas, mask=None, fwhm=0):
    """The series of each usable region, and the tissue signals."""
    labels, atlas_affine, tissues = atlas
    points = centres(data.shape, affine)
    finite = np.isfinite(data)
    valid = finite.all(-1) & (data != data[..., :1]).any(-1)
    if mask:
        valid &= pick(*load(mask), points) > 0
    signals = {
        name: data[valid & (pick(where, atlas_affine, points) > 0)].mean(0)
        for name, where in tissues.items()
    }
    if mask:
        signals["global_signal"] = data[valid].mean(0)
    if fwhm:
        mm = nibabel.affines.voxel_sizes(affine)
        sigma = [*(fwhm / np.sqrt(8 * np.log(2)) / mm), 0]
        data = ndimage.gaussian_filter(np.where(finite, data, 0), sigma)
    own = pick(labels, atlas_affine, points)[valid]
    data, inside = data[valid], labels > 0
    hit = pick(valid, affine, centres(labels.shape, atlas_affine)[inside])
    covered = np.bincount(labels[inside], hit)
    sizes = np.bincount(labels[inside])
    series = {
        index: data[own == index].mean(0) for index in np.unique(own)
        if index > 0 and covered[index] >= sizes[index] / 2
    }
    return series, signals


def band_pass(x, tr, settings):
    if settings == "none":
        return x
    n = len(x)
    if settings.get("boundary") != "periodic":
        x = np.concatenate([x, x[::-1]])
    wavelet = pywt.Wavelet(settings.get("wavelet", "db2"))
    keep = settings.get("keep") or [
        f"D{j}" for j in range(1, 12) if 0.01 <= 2 ** (-j - 0.5) / tr <= 0.1
    ]

    def power(taps, level):
        f = np.fft.rfftfreq(len(x)) * 2 ** (level - 1)
        waves = np.exp(-2j * np.pi * np.outer(f, np.arange(len(taps))))
        return abs(waves @ taps) ** 2 / 2

    gain = 0
    for name in keep:
        level = int(name[1:])
        last = wavelet.dec_hi if name[0] == "D" else wavelet.dec_lo
        gain += np.prod([power(wavelet.dec_lo, j) for j in range(1, level)]
                        + [power(last, level)], 0)
    spectrum = np.fft.rfft(x, axis=0) * gain[:, None]
    return np.fft.irfft(spectrum, len(x), axis=0)[:n]


def clean(x, regressors, keep, tr, study):
    """Regress, filter and z-score the volumes to keep."""
    time = np.arange(len(keep))

    def filtered(m):
        full = [np.interp(time, time[keep], column) for column in m.T]
        return band_pass(np.array(full).T, tr, study.get("filter", {}))[keep]

    def residuals(m, design):
        design = np.column_stack([np.ones(len(m)), design])
        return m - design @ np.linalg.lstsq(design, m, rcond=1e-11)[0]

    x, design = x[keep], regressors[keep]
    design = stats.zscore(design[:, design.std(0) > 0])
    if study.get("denoise", {}).get("filter_confounds"):
        return stats.zscore(residuals(filtered(x), filtered(design)))
    return stats.zscore(filtered(residuals(x, design)))


def entropy(x, method):
    if method == "spearman":
        x = stats.rankdata(x, axis=0)
    values = np.linalg.eigvalsh(np.corrcoef(x.T)) / x.shape[1]
    return stats.entropy(values.clip(0))


def analyse(subjects, tr, study):
    """The rows of entropy.tsv for {subject: {condition: [run]}}.

    A run has series, a list of regressors, fd, and the volumes to drop.
    """
    denoise, settings = study.get("denoise", {}), study.get("entropy", {})
    match = settings.get("match_volumes", "subject")
    runs = [r for scans in subjects.values() for s in scans.values()
            for r in s]
    regions = set.intersection(*(set(r["series"]) for r in runs))
    regions = sorted(regions - set(EXCLUDED))
    for r in runs:
        r["still"] = r["fd"][r["drop"]:] <= (denoise.get("max_fd") or np.inf)
    rows = {}
    for subject, scans in subjects.items():
        for condition, own in scans.items():
            parts, fd = [], []
            for i, run in enumerate(own):
                peers = [s[i] for s in scans.values()]
                peers = [run] if match == "none" else peers
                rivals = runs if match == "study" else peers
                n = min(len(r["still"]) for r in rivals)
                keep = np.all([r["still"][:n] for r in peers], 0)
                used = slice(run["drop"], run["drop"] + n)
                x = np.array([run["series"][r] for r in regions]).T
                time = np.arange(len(x)) * bool(denoise.get("detrend"))
                design = np.column_stack([time, *run["regressors"]])
                parts.append(clean(x[used], design[used], keep, tr, study))
                fd.extend(run["fd"][used])
            x = np.concatenate(parts)
            rows[f"{subject} {condition}"] = {
                "entropy": entropy(x, settings.get("correlation")),
                "volumes": len(x), "regions": len(regions),
                "mean_fd": np.mean(fd), "censored_volumes": len(fd) - len(x),
            }
    return rows
