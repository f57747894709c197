"""`draw FOLDER COUNT` writes random sources, and `judge FOLDER` holds starq's outputs against them.

`ocean FOLDER` writes a variable whose first axis has size 1, and `depth FOLDER` checks one slice of it.
"""
import glob
import os
import sys

import netCDF4
import numpy as np
from osgeo import gdal, gdal_array, osr

gdal.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")
os.chdir(sys.argv[2])
SHAPE = BANDS, ROWS, COLUMNS = 3, 6, 7
TYPES = ["u1", "i2", "u2", "i4", "u4", "f4", "f8"]
MAPS = [
    None,
    (32633, (500000, 30, 0, 4100000, 0, -30)),
    (32733, (500000, 30, 0, 7e6, 0, 30)),
    (4326, (10, 0.25, 0, 50, 0, -0.25)),
    (4647, (32500000, 20, 0, 5600000, 0, -20)),
    (3035, (4e6, 100, 0, 3e6, 0, -100)),
    (2263, (980000, 10, 0, 200000, 0, -10)),
    (32633, (500000, 24, 18, 4100000, 18, -24)),
    (32633, (500000, 30, 2, 4100000, 5, -30)),
]


def draw_cells(random, dtype):
    """Cells that include the ends of their type and NetCDF's default fills, and a nodata value or None."""
    cells = random.integers(1, 100, SHAPE).astype(dtype)
    if cells.dtype.kind == "f":
        marks = [-9999, 0, np.nan]
    else:
        limits = np.iinfo(dtype)
        marks = [0, limits.min, limits.max]
        traps = [limits.min, limits.max, limits.min + 1, limits.max // 2 + 2]
        cells[:, 0, :4] = traps if random.random() < 0.7 else 1
    nodata = marks[random.integers(3)] if random.random() < 0.6 else None
    if nodata is not None:
        # GDAL takes a float for missing if it is within 5e-7 of the nodata value, so starq refuses to bound such a cell.
        cells[np.isclose(cells, nodata, rtol=1e-6)] = nodata
        cells[random.random(SHAPE) < 0.1] = nodata
    return cells, nodata


def draw(count):
    random = np.random.default_rng(1)
    for index in range(count):
        driver, ending = [("GTiff", "tif"), ("ENVI", "img"), ("netCDF", "nc")][random.integers(3)]
        cells, nodata = draw_cells(random, TYPES[random.integers(len(TYPES))])
        place = MAPS[random.integers(len(MAPS) - (2 if ending == "nc" else 0))]
        gains = [[1, 1, 1], [0.5, 0.5, 0.5], [0.25, 0.5, 1]][random.integers(2 if ending == "nc" else 3)]
        name = f"source{index}.{ending}"
        (write_netcdf if ending == "nc" else write_raster)(name, driver, cells, nodata, place, gains)
        print(name)


def system(code):
    found = osr.SpatialReference()
    found.ImportFromEPSG(code)
    return found


def write_raster(name, driver, cells, nodata, place, gains):
    image = gdal.GetDriverByName("MEM").Create("", COLUMNS, ROWS, BANDS, gdal_array.NumericTypeCodeToGDALTypeCode(cells.dtype))
    image.WriteArray(cells)
    if place:
        image.SetSpatialRef(system(place[0]))
        image.SetGeoTransform(place[1])
    for band, gain in enumerate(gains, 1):
        if nodata is not None:
            image.GetRasterBand(band).SetNoDataValue(float(nodata))
        if gain != 1:
            image.GetRasterBand(band).SetScale(gain)
    gdal.GetDriverByName(driver).CreateCopy(name, image).FlushCache()


def write_netcdf(name, _, cells, nodata, place, gains):
    with netCDF4.Dataset(name, "w") as file:
        for axis, size in zip(["band", "y", "x"], SHAPE):
            file.createDimension(axis, size)
        # Without a fill value of its own, each reader would mask a default of its own.
        fill = 101 if nodata is None else nodata
        variable = file.createVariable("v", cells.dtype, ("band", "y", "x"), fill_value=fill)
        variable.set_auto_maskandscale(False)
        variable[:] = cells
        if gains[0] != 1:
            variable.scale_factor = gains[0]
        if place:
            reference, (x, dx, _, y, _, dy) = system(place[0]), place[1]
            for axis, start, step, word, way in ("x", x, dx, "longitude", "east"), ("y", y, dy, "latitude", "north"):
                own = file.createVariable(axis, "f8", (axis,))
                own[:] = start + step * (np.arange(len(own)) + 0.5)
                own.standard_name = word if reference.IsGeographic() else f"projection_{axis}_coordinate"
                own.units = "degrees_" + way if reference.IsGeographic() else "m" if reference.GetLinearUnits() == 1 else "US_survey_foot"
            file.createVariable("crs", "S1").crs_wkt = reference.ExportToWkt()
            variable.grid_mapping = "crs"


def read(file):
    """Returns the cells in their units, the place of each on the map or None, and the coordinate system or None."""
    image = gdal.Open(file)
    grid = image.GetGeoTransform(can_return_null=True)
    if file.endswith(".nc") and grid is None:
        gdal.SetConfigOption("GDAL_NETCDF_BOTTOMUP", "NO")
        image = gdal.Open(file)
        gdal.SetConfigOption("GDAL_NETCDF_BOTTOMUP", None)
    bands = [image.GetRasterBand(band + 1) for band in range(image.RasterCount)]
    raw = np.ma.stack([np.ma.array(b.ReadAsArray().astype(float), mask=b.GetMaskBand().ReadAsArray() == 0) for b in bands])
    raw = np.ma.masked_invalid(raw)
    gains = np.array([b.GetScale() or 1 for b in bands])[:, None, None]
    if grid == (0, 1, 0, 0, 0, 1):
        grid = None
    # GDAL turns a NetCDF file that runs from south to north over, so every picture is turned to north up.
    if grid and grid[5] > 0 and grid[2] == 0:
        raw, grid = raw[:, ::-1], (*grid[:3], grid[3] + ROWS * grid[5], grid[4], -grid[5])
    return raw, gains, grid, image.GetSpatialRef()


def projection(reference):
    """From ENVI, GDAL may add a datum shift of zero, and takes the word Feet over the WKT's survey foot."""
    return reference.ExportToProj4().replace(" +towgs84=0,0,0,0,0,0,0", "").replace("+units=ft", "+units=us-ft")


def judge_one(file):
    said = open(file + ".said").read()
    source = file.split(".out.")[0]
    (want, gains, grid, reference), (got, new_gains, new_grid, new_reference) = read(source), read(file)
    # Between NetCDF and the other formats the axes keep their order, unless a map says which are rows and columns.
    if got.shape != want.shape:
        order = (1, 2, 0) if source.endswith(".nc") else (2, 0, 1)
        got, new_gains = got.transpose(order), new_gains.transpose(order)
        if source.endswith(".nc") and grid and netCDF4.Dataset(source)["y"][1] > netCDF4.Dataset(source)["y"][0]:
            got = got[:, ::-1]
    if "georeferencing" not in said:
        assert (grid is None) == (new_grid is None) and (grid is None or np.allclose(grid, new_grid, rtol=1e-9, atol=1e-6)), (grid, new_grid)
    if grid and "coordinate system" not in said:
        assert new_reference and projection(new_reference) == projection(reference), 'another system'
    assert got.shape == want.shape, got.shape
    assert (np.ma.getmaskarray(got) == np.ma.getmaskarray(want)).all(), "other cells are missing"
    assert np.ma.allclose(*((got, want) if "gains" in said else (got * new_gains, want * gains)), rtol=0, atol=1e-6), "other values"
    if file.endswith(".nc"):
        with netCDF4.Dataset(file) as data:
            cells = next(v for v in data.variables.values() if v.ndim == 3)
            assert np.ma.count_masked(np.ma.masked_invalid(cells[:])) == np.ma.count_masked(want), "netCDF4 masks other cells"
            if "CF" in getattr(data, "Conventions", "") and hasattr(cells, "grid_mapping") and not source.endswith(".nc"):
                assert data[cells.grid_mapping].grid_mapping_name


def judge():
    outputs, faults = [said[:-5] for said in sorted(glob.glob("*.said"))], []
    for file in outputs:
        try:
            judge_one(file)
        except AssertionError as fault:
            faults.append(f"{file}: {fault}")
    sys.exit("\n".join(faults)) if faults else print(len(outputs), "outputs hold")


def ocean():
    with netCDF4.Dataset("ocean.nc", "w") as file:
        for axis, size, units in ("time", 1, "days"), ("depth", 33, "m"), ("lat", 52, "degrees_north"), ("lon", 57, "degrees_east"):
            file.createDimension(axis, size)
            file.createVariable(axis, "f4", (axis,))[:] = np.arange(size) / 2
            file[axis].units = units
        _, depth, lat, lon = np.indices((1, 33, 52, 57))
        file.createVariable("salt", "f4", ("time", "depth", "lat", "lon"))[:] = np.sin(depth / 5 + lat / 7) * np.cos(lon / 9)


def depth():
    before, after = netCDF4.Dataset("ocean.nc"), netCDF4.Dataset("depth.nc")
    assert after["salt"].shape == (1, 1, 52, 57) and np.abs(after["salt"][0, 0] - before["salt"][0, 3]).max() < 0.01
    assert after["depth"][:] == [1.5] and all((after[axis][:] == before[axis][:]).all() for axis in ("lat", "lon"))
    print("depth 3 holds")


{"draw": lambda: draw(int(sys.argv[3])), "judge": judge, "ocean": ocean, "depth": depth}[sys.argv[1]]()
