package dev.starq.spark;

import dev.starq.command.cluster.ClusterFolder;
import java.io.BufferedOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.util.SerializableConfiguration;

/** A folder in any file system that Hadoop knows, for the driver and the executors. */
record HadoopFolder(Path path, SerializableConfiguration settings) implements ClusterFolder {

    static HadoopFolder around(Path file, Configuration settings) throws IOException {
        Path folder = file.getFileSystem(settings).makeQualified(file).getParent();
        if (folder == null) {
            throw new IOException(file + " is not a file");
        }
        return new HadoopFolder(folder, new SerializableConfiguration(settings));
    }

    FileSystem system() throws IOException {
        FileSystem system = path.getFileSystem(settings.value());
        // The wrapper of local files would leave a .crc file beside every output.
        return system instanceof LocalFileSystem local ? local.getRawFileSystem() : system;
    }

    Path resolve(String name) {
        return new Path(path, new Path(null, null, name));
    }

    HadoopFolder inner(String name) {
        return new HadoopFolder(resolve(name), settings);
    }

    @Override
    public boolean isFile(String name) throws IOException {
        try {
            return system().getFileStatus(resolve(name)).isFile();
        } catch (FileNotFoundException absent) {
            return false;
        }
    }

    @Override
    public List<String> names() throws IOException {
        return Arrays.stream(system().listStatus(path))
                .map(file -> file.getPath().getName())
                .toList();
    }

    @Override
    public long size(String name) throws IOException {
        return system().getFileStatus(resolve(name)).getLen();
    }

    @Override
    public FSDataInputStream open(String name) throws IOException {
        return system().open(resolve(name));
    }

    void write(String name, Content content) throws IOException {
        try (OutputStream out = new BufferedOutputStream(system().create(resolve(name)), 1 << 16)) {
            content.writeTo(out);
        }
    }

    @Override
    public void read(String name, Reading work) throws IOException {
        try (FSDataInputStream in = open(name)) {
            work.run((position, bytes, from, length) -> {
                in.seek(position);
                in.readFully(bytes, from, length);
            });
        }
    }

    /** Returns a value that is equal for two paths of one existing file, whatever links, mounts or schemes lead to it. */
    Object identity(Path file) throws IOException {
        FileSystem owner = file.getFileSystem(settings.value());
        Path resolved = owner.resolvePath(file);
        FileSystem last = resolved.getFileSystem(settings.value());
        if (!((last instanceof LocalFileSystem wrapper ? wrapper.getRawFileSystem() : last)
                instanceof RawLocalFileSystem local)) {
            return resolved;
        }
        java.nio.file.Path real = local.pathToFile(resolved).toPath().toRealPath();
        return Objects.requireNonNullElse(
                Files.readAttributes(real, BasicFileAttributes.class).fileKey(), real);
    }
}
