<?xml version="1.0" encoding="UTF-8"?>
<!-- The one jar for spark-submit: all that Spark does not provide. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>job</id>
  <formats>
    <format>jar</format>
  </formats>
  <includeBaseDirectory>false</includeBaseDirectory>
  <dependencySets>
    <dependencySet>
      <scope>runtime</scope>
      <!-- Spark brings its own of these two. -->
      <excludes>
        <exclude>io.airlift:aircompressor</exclude>
        <exclude>com.ning:compress-lzf</exclude>
      </excludes>
      <unpack>true</unpack>
      <unpackOptions>
        <excludes>
          <exclude>module-info.class</exclude>
          <exclude>META-INF/**</exclude>
        </excludes>
      </unpackOptions>
    </dependencySet>
  </dependencySets>
</assembly>
