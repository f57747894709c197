<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.starq</groupId>
    <artifactId>starq</artifactId>
    <version>1.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>starq-codec</artifactId>
  <description>The wavelet, quantiser and range coder for one tile of a tensor</description>

  <properties>
    <!-- Nothing here is an API. -->
    <maven.javadoc.skip>true</maven.javadoc.skip>
  </properties>
</project>
