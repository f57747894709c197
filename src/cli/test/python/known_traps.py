"""Checks what starq made of the files of the shared lost_meaning.py: known_traps.py FOLDER"""
import functools
import os
import sys

import netCDF4
import numpy as np
from osgeo import gdal
from PIL import Image

gdal.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")
os.chdir(sys.argv[1])
UTM = (500000, 30, 0, 4100000, 0, -30)


@functools.cache
def out(source, ending):
    """Opens an output and keeps it open, since a band of a closed image crashes GDAL."""
    return gdal.Open(f"{source}.out.{ending}")


def cells(source):
    return np.load(source + ".out.npy")


def said(source, ending):
    return open(f"{source}.out.{ending}.said").read()


def bands(image):
    return [image.GetRasterBand(band + 1) for band in range(image.RasterCount)]


def masked(image):
    return sum(int((band.GetMaskBand().ReadAsArray() == 0).sum()) for band in bands(image))


def is_utm(image, grid=UTM):
    return np.allclose(image.GetGeoTransform(), grid) and "+proj=utm +zone=33 +datum=WGS84" in image.GetSpatialRef().ExportToProj4()


for ending in "tif", "nc", "img":
    for source in "nc4_char_crs.nc", "tif_world_file.tif", "nc4_packed_axes.nc":
        if source.endswith(".nc") and ending == "img":
            assert "georeferencing" in said(source, ending)
        else:
            assert is_utm(out(source, ending)), (source, ending)
    assert masked(out("tif_u16_32769.tif", ending)) == 0, ending
    assert out("tif_u32_large.tif", ending).ReadAsArray()[0, 0, 0] == 3_000_000_000, ending
    assert masked(out("envi_band_nodata.img", ending)) == 8, ending
    assert [band.GetScale() for band in bands(out("tif_gain.tif", ending))] == [1e-4] * 3, ending
    assert ending == "tif" or "alpha" in said("tif_alpha.tif", ending)

assert is_utm(out("envi_south_up.img", "tif"), (500000, 30, 0, 4100000, 0, 30))
assert is_utm(out("envi_km.img", "tif"))
back = gdal.Open("back.tif")
assert back.GetSpatialRef().IsProjected()
assert netCDF4.Dataset("tif_epsg_4647.tif.out.nc")["x"].standard_name == "projection_x_coordinate"

alpha, wide = out("tif_alpha.tif", "tif"), out("tif_i64_nodata.tif", "tif")
assert bands(alpha)[3].GetColorInterpretation() == gdal.GCI_AlphaBand and masked(alpha) == 360
assert bands(wide)[0].GetNoDataValue() == -2 ** 63 and masked(wide) == 3
two_gains = out("tif_gain_two_bands.tif", "img")
assert [band.GetScale() for band in bands(two_gains)] == [1e-4, 1e-4, 1] and "gains" in said("tif_gain_two_bands.tif", "nc")

record = netCDF4.Dataset("nc4_short_record.nc.out.nc")["v"][:]
assert record.shape == (5, 20, 24) and np.ma.getmaskarray(record).reshape(5, -1).mean(1).tolist() == [0, 0, 0, 1, 1]
assert {"ap", "b"} <= set(netCDF4.Dataset("nc4_formula_terms.nc.out.nc").variables)

assert (cells("jpeg_icc.jpg") == np.array(Image.open("jpeg_icc.jpg"))).all()
assert (out("tif_ycbcr.tif", "tif").ReadAsArray() == gdal.Open("tif_ycbcr.tif").ReadAsArray()).all()
assert cells("png_palette.png").shape[2] == 3 and "palette" in said("png_palette.png", "npy")
for offset in 0, 348:
    assert cells(f"nifti_offset_{offset}.nii")[:, 0, 0].tolist() == [1, 81, 161]

assert cells("video_with_sound.mkv").shape[2] == cells("video_camcorder.mts").shape[2] == 10
assert "10 of its 20 frames" in said("video_two_sizes.ts", "npy")
print("all hold")
