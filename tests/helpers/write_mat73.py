# Writes version 7.3 MAT files with h5py, in MATLAB's layout: a block of 512 bytes, reversed sides,
# small arrays compact and large ones in packed chunks, and references into "#refs#".
# Run on its own, it writes the content of tests/fixtures/experiments-7.3.mat.gz.

import h5py
import numpy as np


class Structs(list):
    """An array of structs. A plain list is a cell array."""


def _dataset(group, name, values):
    values = np.atleast_2d(values).T
    if values.size > 20 and values.dtype != h5py.ref_dtype:
        return group.create_dataset(name, data=values, compression="gzip", chunks=True)
    layout = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    layout.set_layout(h5py.h5d.COMPACT)
    return group.create_dataset(name, data=values, dcpl=layout)


def _references(group, name, items):
    hidden = group.file.require_group("#refs#")
    made = [_write(hidden, f"r{len(hidden)}", item).ref for item in items]
    return group.create_dataset(name, data=np.array(made, dtype=h5py.ref_dtype)[:, None])


def _write(group, name, value):
    if isinstance(value, dict):
        node, kind = group.create_group(name), "struct"
        for key, field in value.items():
            _write(node, key, field)
    elif isinstance(value, Structs):
        node, kind = group.create_group(name), "struct"
        for key in value[0]:
            _references(node, key, [element[key] for element in value])
    elif isinstance(value, list):
        node, kind = _references(group, name, value), "cell"
    elif isinstance(value, str):
        node, kind = _dataset(group, name, np.array([ord(c) for c in value], "uint16")), "char"
    else:
        node, kind = _dataset(group, name, np.asarray(value, float)), "double"
    node.attrs["MATLAB_class"] = np.bytes_(kind)
    return node


def save73(path, variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            _write(file, name, value)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


if __name__ == "__main__":
    runs = Structs({"u": np.arange(n) % 3, "y": np.arange(n) ** 2 % 11} for n in (30, 12))
    save73("experiments-7.3.mat", {"runs": runs, "Ts": 0.25, "note": "rig 4"})
