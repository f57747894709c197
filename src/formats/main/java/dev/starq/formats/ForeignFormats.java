package dev.starq.formats;

import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.Contents;
import dev.starq.formats.storage.Probe;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Recognises formats that starq does not read, and says how to convert them. */
final class ForeignFormats {
    private static final List<String> ZARR_FILES = List.of(".zarray", ".zgroup", ".zmetadata", "zarr.json");

    private ForeignFormats() {}

    static Optional<Contents> refuse(Probe file) throws BadFileException {
        String name = "'" + file.path() + "'";
        if (file.start().startsWith("\016\003\023\001")) {
            throw new BadFileException("HDF4 is not read; convert it with: h4toh5 " + name
                    + " out.h5, or one dataset with: gdal_translate -sds " + name + " out.tif");
        }
        // A bulletin's heading may stand before the first message.
        if (Pattern.compile("(?s).{0,200}GRIB...[\1\2]").matcher(file.start()).lookingAt()) {
            throw new BadFileException("GRIB is not read; convert it with: gdal_translate " + name
                    + " out.tif, or: cdo -f nc4 copy " + name + " out.nc");
        }
        if (ZARR_FILES.contains(file.name())) {
            refuseFolder(file.path().toAbsolutePath().resolveSibling(""));
        }
        return Optional.empty();
    }

    static void refuseFolder(Path folder) throws BadFileException {
        if (ZARR_FILES.stream().anyMatch(name -> Files.exists(folder.resolve(name)))) {
            throw new BadFileException("Zarr is not read; convert it with: gdalmdimtranslate '" + folder
                    + "' out.nc, or: python -c \"import xarray; xarray.open_zarr('" + folder
                    + "').to_netcdf('out.nc')\"");
        }
    }
}
