"""`make FOLDER` writes sources with GDAL and netCDF4. `check FOLDER` reads what starq made of them, and fails on a difference."""
import os
import sys

import netCDF4
import numpy as np
from osgeo import gdal, osr

gdal.UseExceptions()
os.chdir(sys.argv[2])
BANDS = 1500
WAVELENGTHS = 400.123456 + np.arange(BANDS)
MAPS = {
    "utm": ("EPSG:32733", (500000, 30, 0, 7e6, 0, -30)),
    "degrees": ("EPSG:4326", (10, 0.25, 0, 50, 0, -0.25)),
    "laea": ("EPSG:3035", (4e6, 100, 0, 3e6, 0, -100)),
    "custom": ("+proj=aea +lat_1=20 +lat_2=60 +lon_0=-96 +datum=WGS84", (1000, 10, 2, 9000, 3, -10)),
}


def waves(shape):
    index = np.indices(shape)
    return np.sin(index[0] / 3 + index[1] / 5 + index[2] / 7) + np.random.default_rng(1).random(shape) / 20


def make():
    for name, (system, grid) in MAPS.items():
        file, bands = (name + ".img", BANDS) if name == "utm" else (name + ".tif", 6)
        image = gdal.GetDriverByName("ENVI" if name == "utm" else "GTiff").Create(file, 14, 12, bands, gdal.GDT_Int16)
        reference = osr.SpatialReference()
        reference.SetFromUserInput(system)
        image.SetSpatialRef(reference)
        image.SetGeoTransform(grid)
        # Many valid cells lie next to the nodata value.
        image.WriteArray(np.rint(40 * waves((bands, 12, 14)) ** 3))
        for band in range(bands):
            image.GetRasterBand(band + 1).SetNoDataValue(0)
            if name != "utm":
                image.GetRasterBand(band + 1).SetMetadataItem("wavelength", str(WAVELENGTHS[band]))
                image.GetRasterBand(band + 1).SetUnitType("W/m2")
        image = None
    with open("utm.hdr", "a") as header:
        header.write("wavelength units = Nanometers\nwavelength = {" + ",\n".join(map(str, WAVELENGTHS)) + "}\n")
    for name, form, dtype in [("packed", "NETCDF4", "i2"), ("unsigned", "NETCDF4", "u2"), ("floats", "NETCDF3_CLASSIC", "f4")]:
        with netCDF4.Dataset(name + ".nc", "w", format=form) as out:
            out.title = "Air"
            for axis, units, values in [("time", "days since 2000-01-01", np.arange(8)), ("lat", "degrees_north", 50 - np.arange(12) / 2),
                                        ("lon", "degrees_east", np.arange(14) / 2)]:
                out.createDimension(axis, len(values))
                coordinate = out.createVariable(axis, "f4", (axis,))
                coordinate[:], coordinate.units = values, units
            air = out.createVariable("air", dtype, ("time", "lat", "lon"), fill_value=65535 if dtype == "u2" else -32767)
            air.units, air.long_name = "K", "Température"
            if dtype != "f4":
                air.scale_factor, air.add_offset = np.float32(0.001), np.float32(280 if dtype == "i2" else 240)
            air[:] = np.ma.masked_greater(280 + 10 * waves((8, 12, 14)), 290)


def assert_same_cells(got, want, exact):
    assert (np.ma.getmaskarray(got) == np.ma.getmaskarray(want)).all(), "other cells are missing"
    assert np.abs(got - want.astype(float)).max() <= (1e-4 if exact else 0.15 * want.std()), "other values"


def picture(file):
    image = gdal.Open(file)
    bands = [image.GetRasterBand(band + 1) for band in range(image.RasterCount)]
    cells = [np.ma.array(b.ReadAsArray() * (b.GetScale() or 1) + (b.GetOffset() or 0), mask=b.GetMaskBand().ReadAsArray() == 0) for b in bands]
    return image, bands, np.ma.stack(cells)


def check_picture(source, file):
    (before, _, want), (after, bands, got) = picture(source), picture(file)
    first = 1 if ".cut." in file else 0
    if "window." in file:
        before = gdal.Translate("", before, format="MEM", srcWin=[3, 2, 11, 7])
        want = want[:, 2:9, 3:]
    assert_same_cells(got, want[first:], ".convert." in file)
    assert np.allclose(after.GetGeoTransform(), before.GetGeoTransform()), after.GetGeoTransform()
    if source.endswith(".nc"):
        assert after.GetSpatialRef().IsGeographic() and bands[0].GetUnitType() == "K"
        return
    assert after.GetSpatialRef().ExportToProj4() == before.GetSpatialRef().ExportToProj4(), after.GetProjection()
    kept = netCDF4.Dataset(file)["wavelength"][:] if file.endswith(".nc") else [float(b.GetMetadataItem("wavelength")) for b in bands]
    assert np.allclose(kept, WAVELENGTHS[first:len(want)], rtol=1e-12)


def check_netcdf(source, file):
    before, after = netCDF4.Dataset(source), netCDF4.Dataset(file)
    parts = np.s_[:, 2:9, 3:] if "window." in file else np.s_[:, :, 1:] if ".cut." in file else np.s_[:, :, :]
    assert_same_cells(after["air"][:], before["air"][parts], ".convert." in file)
    assert (after.title, after["air"].dimensions) == (before.title, before["air"].dimensions)
    assert all(after["air"].getncattr(name) == before["air"].getncattr(name) for name in before["air"].ncattrs() if name != "_FillValue")
    for axis, part in zip(before["air"].dimensions, parts):
        assert after[axis].units == before[axis].units and (after[axis][:] == before[axis][part]).all()


def check():
    """The name of an output is that of its source, the way it took, and its format."""
    outputs = [file for file in sorted(os.listdir()) if file.count(".") == 3 and file.endswith((".tif", ".nc", ".img"))]
    for file in outputs:
        source = file.rsplit(".", 2)[0]
        print(file, flush=True)
        (check_netcdf if source.endswith(".nc") and file.endswith(".nc") else check_picture)(source, file)
    print(len(outputs), "files read the same")


make() if sys.argv[1] == "make" else check()
