"""Writes files of many kinds into a folder, with cases.csv and expected.npz: what the field's own reader gives for each."""
import csv
import gzip
import os
import sys
import warnings

import h5py
import netCDF4
import nibabel
import numpy as np
import scipy.io
import scipy.sparse
import tifffile
from osgeo import gdal

warnings.simplefilter("ignore")
gdal.UseExceptions()
os.chdir(sys.argv[1])
random = np.random.default_rng(1)
rows, expected = [], {}


def case(file, want, options=""):
    """The file must give these values, with NaN or a mask in the missing cells."""
    rows.append((file, options, "read"))
    expected[file] = np.ma.filled(np.ma.asarray(want).astype(complex if np.iscomplexobj(want) else float), np.nan)


def refused(file, word, options=""):
    rows.append((file, options, "refuse with " + word))


def cube(shape=(37, 29, 5), dtype="f4"):
    index = np.indices(shape)
    values = 60 + 40 * np.sin(index[0] / 5 + index[1] / 7 + index[-1]) + 10 * random.random(shape)
    kind = np.dtype(dtype)
    scale = 200 if kind.kind in "iu" and kind.itemsize > 1 else 1
    return ((values - 60 * (kind.kind == "i")) * scale * (1 + 0.5j if kind.kind == "c" else 1)).astype(kind)


def geotiff(file, a, *options, nodata=None, mask=None, driver="GTiff"):
    from osgeo import gdal_array
    source = gdal_array.OpenArray(np.ascontiguousarray(a.transpose(2, 0, 1)))
    for band in range(a.shape[2] if nodata is not None else 0):
        source.GetRasterBand(band + 1).SetNoDataValue(nodata)
    target = gdal.GetDriverByName(driver).CreateCopy(file, source, options=options)
    if mask is not None:
        target.CreateMaskBand(gdal.GMF_PER_DATASET)
        target.GetRasterBand(1).GetMaskBand().WriteArray(255 * mask.astype("u1"))
    target = None
    back = gdal.Open(file)
    bands = [back.GetRasterBand(band + 1) for band in range(back.RasterCount)]
    case(file, np.ma.dstack([np.ma.array(b.ReadAsArray(), mask=b.GetMaskBand().ReadAsArray() == 0) for b in bands]))


def tiffs():
    tiles = ["TILED=YES", "BLOCKXSIZE=16", "BLOCKYSIZE=16"]
    for i, dtype in enumerate(["u1", "i2", "u2", "u4", "i4", "i8", "f4", "f8"]):
        for j, compression in enumerate(["LZW", "DEFLATE", "ZSTD", "PACKBITS"]):
            options = ["COMPRESS=" + compression] + (tiles if (i + j) % 2 else ["BLOCKYSIZE=8"])
            options += ["PREDICTOR=" + ("3" if dtype[0] == "f" and j else "2")] * (j < 3 and dtype != "i8")
            # The libtiff of Debian 12 cannot read back its own big-endian predictor 3.
            options += ["ENDIANNESS=BIG"] * (j % 2 == 0 and "PREDICTOR=3" not in options)
            options += ["INTERLEAVE=BAND"] * (i % 3 == j) + ["BIGTIFF=YES"] * (i % 4 == j)
            geotiff(f"{dtype}_{compression}.tif", cube(dtype=dtype), *options)
    for bits in (1, 4, 10, 12, 14, 20):
        a = cube(dtype="u1" if bits < 8 else "u2" if bits < 16 else "u4")
        geotiff(f"bits{bits}.tif", a % 2**bits, f"NBITS={bits}", "COMPRESS=LZW", *tiles * (bits % 4 == 0))
    geotiff("noise_lzw.tif", random.integers(0, 40, (200, 150, 2), "u1"), "COMPRESS=LZW", "BLOCKYSIZE=200")
    geotiff("half.tif", cube(), "NBITS=16", "COMPRESS=DEFLATE", "PREDICTOR=3")
    geotiff("complex.tif", cube(dtype="c8"), "COMPRESS=DEFLATE")
    geotiff("fax.tif", cube((37, 29, 1), "u1") % 2, "NBITS=1", "COMPRESS=CCITTFAX4")
    geotiff("jpeg.tif", cube((48, 32, 1), "u1"), "COMPRESS=JPEG")
    for name, dtype, nodata in [("zero", "u1", 0), ("least", "f4", -3.4028234663852886e38), ("nan", "f4", np.nan)]:
        a = cube(dtype=dtype)
        a[:16, :16] = nodata
        geotiff(f"sparse_{name}.tif", a, "SPARSE_OK=YES", *tiles, nodata=nodata)
    geotiff("cog.tif", cube((300, 280, 2), "i2"), "BLOCKSIZE=128", "PREDICTOR=YES", driver="COG")
    for inside in ("YES", "NO"):
        gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", inside)
        geotiff(f"mask_{inside}.tif", cube(dtype="u2"), "COMPRESS=DEFLATE", mask=random.random((37, 29)) > 0.2)
    geotiff("lerc.tif", cube(), "COMPRESS=LERC")
    rows.pop()
    refused("lerc.tif", "LERC")
    for name, dtype, options in [("imagej", "u2", dict(imagej=True)), ("big", ">i2", dict(bigtiff=True, byteorder=">")),
                                 ("one", "f4", dict(imagej=True, truncate=True)), ("ome", "u2", dict(ome=True)),
                                 ("tiled", "i1", dict(tile=(16, 16), compression="zlib", predictor=True))]:
        a = cube((7, 37, 29), dtype)
        tifffile.imwrite(f"stack_{name}.tif", a, **options)
        case(f"stack_{name}.tif", a.transpose(1, 2, 0))
    a = cube((5, 37, 29, 3), "u1")
    tifffile.imwrite("stack_rgb.tif", a, photometric="rgb")
    case("stack_rgb.tif", a.transpose(1, 2, 0, 3))


def netcdfs():
    kinds = dict(
        fill=("f4", dict(_FillValue=-999)), default=("f8", {}), short=("i2", {}), byte=("i1", {}),
        missing=("f4", dict(missing_value=np.array([-1, -2], "f4"))), valid=("i2", dict(valid_range=np.array([-5000, 6000], "i2"))),
        packed=("i2", dict(_FillValue=-32768, scale_factor=np.float32(0.01), add_offset=np.float32(273.15))),
        unsigned=("i1", dict(_FillValue=-1, _Unsigned="true", scale_factor=0.5, valid_max=np.int8(-10))))
    formats = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4", "NETCDF4_CLASSIC"]
    for i, form in enumerate(formats):
        for j, (name, (dtype, attributes)) in enumerate(kinds.items()):
            file, attributes = f"{name}_{form}.nc", dict(attributes)
            with netCDF4.Dataset(file, "w", format=form) as out:
                for dimension, size in [("time", None if (i + j) % 3 else 9), ("lat", 13), ("lon", 11)]:
                    out.createDimension(dimension, size)
                if j % 2:
                    out.createVariable("time", "f8", ("time",))[:9] = np.arange(9)
                v = out.createVariable("v", dtype, ("time", "lat", "lon"), fill_value=attributes.pop("_FillValue", None),
                                       zlib=j % 2, fletcher32=j % 3 == 0 and i > 2)
                v.set_auto_maskandscale(False)
                a = cube((9, 13, 11), dtype)
                a[2, :3], a[3, 1] = -1, -2
                for time in (0, 1, 2, 3, 5, 6, 7, 8):
                    v[time] = a[time]
                v.setncatts({**attributes, **{f"note{n}": "x" * 900 * n for n in range(12)}})
            case(file, netCDF4.Dataset(file)["v"][:])
    with scipy.io.netcdf_file("whole.nc", "w") as out:
        out.createDimension("n", 500)
        out.createVariable("v", "f4", ("n",))[:] = 1
    open("cut.nc", "wb").write(open("whole.nc", "rb").read()[:-100])
    refused("cut.nc", "too short")


def hdf5s():
    layouts = dict(
        plain={}, single=dict(chunks=(37, 29, 5), compression="gzip"), fixed=dict(chunks=(5, 4, 2)),
        paged=dict(chunks=(1, 1, 2), compression="gzip"), roomy=dict(chunks=(5, 4, 2), maxshape=(50, 60, 9)),
        first=dict(chunks=(1, 4, 2), maxshape=(None, 40, 5)), middle=dict(chunks=(4, 1, 2), maxshape=(45, None, 7), compression="lzf"),
        last=dict(chunks=(1, 1, 1), maxshape=(37, 29, None)), two=dict(chunks=(1, 1, 1), maxshape=(None, None, 5)),
        all=dict(chunks=(2, 2, 2), maxshape=(None,) * 3, shuffle=True, compression="gzip", fletcher32=True),
        lzf=dict(chunks=(37, 29, 1), shuffle=True, compression="lzf", fletcher32=True))
    dtypes = ["f4", ">f8", "i2", "u1", ">u4", "i8", "f2", "c16"]
    for i, version in enumerate(["earliest", "latest"]):
        for j, (name, options) in enumerate(layouts.items()):
            with h5py.File(f"{name}_{version}.h5", "w", libver=version, userblock_size=1024 * (j % 4 == 1)) as out:
                case(out.filename, out.create_dataset("v", data=cube(dtype=dtypes[(j + 3 * i) % 8]), **options)[...])
        with h5py.File(f"crowded_{version}.h5", "w", libver=version, track_order=bool(i)) as out:
            for n in range(3000):
                out[f"group/a rather long name, so that the heap must grow: {n}" + "." * 200] = n
            out["type"] = np.dtype("f4")
            v = out.create_dataset("group/v", data=cube(), dtype=out["type"])
            v.attrs.update({f"a{n}": "text" * n for n in range(40)})
            v.attrs.update(record=np.zeros(2, "i2,f8"), empty=h5py.Empty("f4"), texts=["a", "b"], link=v.ref, _FillValue=v[1, 2, 3])
            out["far"], out["lost"], out["near"] = h5py.ExternalLink("no.h5", "x"), h5py.SoftLink("/no"), h5py.SoftLink("group")
            out["group/loop"] = h5py.SoftLink("/")
            case(out.filename, np.ma.masked_equal(v[...], v[1, 2, 3]), "--var near/v")
        with h5py.File(f"unwritten_{version}.h5", "w", libver=version) as out:
            v = out.create_dataset("v", (37, 29, 5), "i2", chunks=(8, 8, 5), fillvalue=-9999)
            v[:20] = cube((20, 29, 5), "i2")
            case(out.filename, np.ma.masked_equal(v[...], -9999))
    with h5py.File("long.h5", "w", libver="latest") as out:
        v = out.create_dataset("v", (2, 2, 140000), "u1", chunks=(2, 2, 1), maxshape=(2, 2, None))
        for first in (0, 131000, 139000):
            v[:, :, first:first + 900] = cube((2, 2, 900), "u1")
        rows.append(("long.h5", "", "convert"))
        expected["long.h5"] = v[...]
    for name in ("compact", "implicit"):
        with h5py.File(name + ".h5", "w", libver="latest") as out:
            how = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
            how.set_layout(h5py.h5d.COMPACT) if name == "compact" else how.set_chunk((5, 4, 2))
            how.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
            h5py.h5d.create(out.id, b"v", h5py.h5t.IEEE_F32LE, h5py.h5s.create_simple((37, 29, 5)), how)
            out["v"][...] = cube()
            case(out.filename, out["v"][...])
    with h5py.File("virtual.h5", "w") as out:
        layout = h5py.VirtualLayout((37, 29, 5), "f4")
        layout[...] = h5py.VirtualSource("compact.h5", "v", (37, 29, 5))
        out.create_virtual_dataset("v", layout)
    refused("virtual.h5", "virtual")
    open("cut.h5", "wb").write(open("fixed_latest.h5", "rb").read()[:-100])
    refused("cut.h5", "truncated")


def others():
    a = cube(dtype="f8")
    for zipped in (False, True):
        cell = np.array(["text", a], object)
        scene = dict(name="x", sparse=scipy.sparse.eye(3), inner=dict(empty=[], cube=a), cell=cell)
        pair = np.array([(a + 1,), (a,)], [("x", object)])
        for n, name in enumerate(["scene.inner.cube", "scene.cell{2}", "pair(2).x"]):
            scipy.io.savemat(f"nested{n}_{zipped}.mat", dict(scene=scene, pair=pair), do_compression=zipped)
            case(f"nested{n}_{zipped}.mat", a, "--var " + name)
    for file, dtype in [("plain.nii", "<f4"), ("big.nii.gz", ">i2")]:
        image = nibabel.Nifti1Image(cube((12, 10, 6, 3)), np.eye(4), nibabel.Nifti1Header(endianness=dtype[0]))
        image.set_data_dtype(dtype)
        nibabel.save(image, file)
        case(file, nibabel.load(file).get_fdata())
    nibabel.save(nibabel.Nifti1Pair(cube(), np.eye(4)), "pair.img")
    refused("pair.img", "nibabel")
    refused("pair.hdr", "nibabel")
    open("cut.nii.gz", "wb").write(gzip.compress(open("plain.nii", "rb").read())[:-200])
    refused("cut.nii.gz", "truncated")
    a = cube(dtype=">u2")
    open("c.bin", "wb").write(a.tobytes("C"))
    case("c.bin", a, "--shape 37x29x5 --raw-type >u2")
    open("f.bin", "wb").write(b"abc" + a.astype("<f4").tobytes("F"))
    case("f.bin", np.ma.masked_equal(a, a[0, 0, 0]), f"--shape 37x29x5 --raw-type float32 --raw-order F --raw-offset 3 --nodata {a[0, 0, 0]}")
    refused("c.bin", "takes", "--shape 37x29x4 --raw-type uint16")
    gdal.Translate("a.grb2", "f4_LZW.tif", format="GRIB", outputSRS="EPSG:4326", outputBounds=[0, 37, 29, 0])
    refused("a.grb2", "gdal_translate")
    gdal.Translate("a.zarr", "f4_LZW.tif", format="Zarr")
    refused("a.zarr", "Zarr")
    gdal.Translate("a.jpg", "jpeg.tif", width=320, height=480)
    open("cut.jpg", "wb").write(open("a.jpg", "rb").read()[:-2000])
    refused("cut.jpg", "truncated")


tiffs()
netcdfs()
hdf5s()
others()
np.savez("expected.npz", **expected)
with open("cases.csv", "w") as table:
    csv.writer(table, lineterminator="\n").writerows([("file", "options", "must"), *rows])
