"""Write a synthetic study as fMRIPrep, FSL or SPM would, and print what
reference.py makes of it under several settings. The first are those that
init should write.

usage: trees.py fmriprep|fsl|spm FOLDER ATLAS_FOLDER
"""

import json
import os
import sys

import nibabel
import numpy as np

import reference

KIND, ROOT, ATLAS = sys.argv[1], sys.argv[2], sys.argv[3]
ATLAS = reference.harvard_oxford(ATLAS)
TR = 2.0
MOTION = ["trans_x", "trans_y", "trans_z", "rot_x", "rot_y", "rot_z"]
TISSUES = ["white_matter", "csf", "global_signal"]
rng = np.random.default_rng(1)

# 5 mm on 2 mm hits exact ties, and the first axis runs against the atlas's.
SHAPE = (33, 40, 31)
AFFINE = nibabel.affines.from_matvec(5 * np.eye(3), [-80, -116, -62])
POINTS = reference.centres(SHAPE, AFFINE)
LABELS = reference.pick(ATLAS[0], ATLAS[1], POINTS)
BRAIN = reference.pick(ATLAS[2]["global_signal"], ATLAS[1], POINTS) > 0


def save(path, data, affine=AFFINE, kind=nibabel.Nifti1Image):
    os.makedirs(os.path.dirname(path), exist_ok=True)
    image = kind(data, affine)
    image.set_sform(affine, 4)
    image.header.set_xyzt_units("mm", "msec")
    image.header["pixdim"][4] = 1000 * TR
    nibabel.save(image, path)


def make_run(n, constant_voxels):
    motion = rng.normal(0, [0.04] * 3 + [0.0008] * 3, (n, 6))
    motion[rng.choice(n, 2), 0] += 1
    motion[-1, 1] += 1
    shared = rng.normal(size=n) + 2 * motion[:, 0]
    signals = rng.normal(size=(111, n)) + shared
    data = np.zeros((*SHAPE, n), np.float32)
    data[BRAIN] = 900 + 9 * signals[LABELS[BRAIN]]
    data[BRAIN] += rng.normal(0, 5, (BRAIN.sum(), n))
    data[tuple(np.argwhere(LABELS == 1)[:constant_voxels].T)] = 700
    steps = np.diff(motion, axis=0, prepend=motion[:1])
    fd = abs(steps) @ ([1] * 3 + [50] * 3)
    return {"data": data, "fd": fd, "columns": dict(zip(MOTION, motion.T))}


def write_fmriprep(run, subject, condition, number):
    name = f"sub-{subject}_ses-{condition}_task-rest_run-{number}"
    stem = f"{ROOT}/sub-{subject}/ses-{condition}/func/{name}"
    data, columns, n = run["data"], run["columns"], len(run["fd"])
    if number == 2:
        data[~BRAIN] = np.nan
        data[(*np.argwhere(LABELS == 2)[40:43].T, 7)] = np.nan
    space = stem + "_space-MNI152NLin6Asym_res-2_desc-"
    save(space + "preproc_bold.nii.gz", data)
    with open(space + "preproc_bold.json", "w") as f:
        json.dump({"RepetitionTime": TR}, f)
    # The mask has another grid, and cuts off the temporal poles.
    run["mask"], mask = space + "brain_mask.nii.gz", ATLAS[2]["global_signal"]
    mask = mask & (np.arange(91) > 18)
    save(run["mask"], mask.astype(np.uint8), ATLAS[1])
    for other in ["_space-T1w_desc-preproc", "_desc-preproc"]:
        save(stem + other + "_bold.nii.gz", data[:2, :2, :2])

    for name in TISSUES + [f"a_comp_cor_{i:02}" for i in range(7)]:
        columns[name] = rng.normal(500, 3, n)
    columns["csf_wm"] = columns["csf"] + 2 * columns["white_matter"]
    columns["cosine00"] = np.cos(np.pi * (np.arange(n) + 0.5) / n)
    columns["csf_derivative1"] = np.append(0, np.diff(columns["csf"]))
    columns["framewise_displacement"] = run["fd"]
    run["unsteady"] = int(subject) + number - 2
    for i in range(run["unsteady"]):
        columns[f"non_steady_state_outlier{i:02}"] = np.eye(n)[i]
    cells = np.array([list(map(repr, v.tolist())) for v in columns.values()])
    cells[["_deriv" in c or "framewise" in c for c in columns], 0] = "n/a"
    np.savetxt(stem + "_desc-confounds_timeseries.tsv", cells.T, "%s", "\t",
               header="\t".join(columns), comments="")


def write_fsl(run, subject, condition, _):
    folder = f"{ROOT}/sub{subject}/{condition}.feat"
    save(folder + "/filtered_func_data_mni.nii.gz", run["data"])
    save(folder + "/mean_func.nii.gz", run["data"].mean(-1))
    os.mkdir(folder + "/mc")
    motion = [run["columns"][name] for name in MOTION[3:] + MOTION[:3]]
    np.savetxt(folder + "/mc/prefiltered_mcf.par", np.array(motion).T)


def write_spm(run, subject, condition, _):
    folder = f"{ROOT}/{subject}/{condition}"
    for t in range(len(run["fd"])):
        volume = run["data"][..., t]
        save(f"{folder}/wrf_{t + 1}.img", volume, kind=nibabel.Nifti1Pair)
        save(f"{folder}/f_{t + 1}.img", volume[:2], kind=nibabel.Nifti1Pair)
    motion = [run["columns"][name] for name in MOTION]
    np.savetxt(folder + "/rp_f_1.txt", np.array(motion).T)


def regressors(run, signals, terms):
    columns = {**signals, **run["columns"]}
    motion = np.array([columns[name] for name in MOTION])
    steps = np.diff(motion, prepend=motion[:, :1])
    groups = {
        "motion": motion, "rot_*": motion[3:],
        "motion24": [*motion, *steps, *motion ** 2, *steps ** 2],
        "cosine": [columns.get("cosine00")],
        "acompcor": [columns.get(f"a_comp_cor_{i:02}") for i in range(5)],
        "csf*": [v for name, v in columns.items() if name.startswith("csf")],
    }
    return [v for t in terms for v in groups.get(t, [columns.get(t)])]


PAPER = {"regress": ["motion", *TISSUES]}
STUDIES = [{"denoise": PAPER}, {"denoise": {**PAPER, "max_fd": 0.7}}]
if KIND == "fmriprep":
    STUDIES = [
        {"denoise": {**PAPER, "smooth_fwhm": 5}},
        {"denoise": {}},
        {"denoise": {"drop_volumes": 3, "regress": ["acompcor", "cosine"],
                     "detrend": True}},
        {"denoise": {"drop_volumes": "auto", "regress": ["motion24"]}},
        {"denoise": {"max_fd": 0.7, "regress": ["csf*", "white_matter"]}},
        {"denoise": {"max_fd": 0.7, "regress": ["rot_*"], "detrend": True,
                     "filter_confounds": True}},
        {"denoise": {"max_fd": 0.7}, "entropy": {"match_volumes": "none"}},
        {"denoise": {}, "filter": "none",
         "entropy": {"match_volumes": "study", "correlation": "spearman"}},
        {"denoise": {}, "filter": {"keep": ["D2", "S3"], "wavelet": "sym8",
                                   "boundary": "periodic"}},
    ]
if KIND == "fsl":
    STUDIES.append({"denoise": {**PAPER, "smooth_fwhm": 8}})

subjects, runs = {}, []
for subject in ["01", "02"]:
    for condition in ["pre", "post"]:
        for number in [1, 2] if KIND == "fmriprep" else [1]:
            # Without constant voxels, smoothing takes another path.
            constant_voxels = 9 if int(subject) == 1 else 0
            run = make_run(int(rng.integers(40, 48)), constant_voxels)
            globals()["write_" + KIND](run, subject, condition, number)
            scans = subjects.setdefault(subject, {})
            scans.setdefault(condition, []).append(run)
            runs.append(run)

cases = []
for study in STUDIES:
    denoise = study["denoise"]
    for run in runs:
        fwhm = denoise.get("smooth_fwhm", 0)
        if fwhm not in run:
            run[fwhm] = reference.extract(
                run["data"].astype(float), AFFINE, ATLAS, run.get("mask"),
                fwhm)
        run["series"], signals = run[fwhm]
        terms = denoise.get("regress", [])
        run["regressors"] = regressors(run, signals, terms)
        drop = denoise.get("drop_volumes", 0)
        run["drop"] = run["unsteady"] if drop == "auto" else drop
    cases.append({"study": study,
                  "rows": reference.analyse(subjects, TR, study)})
print(json.dumps(cases))
