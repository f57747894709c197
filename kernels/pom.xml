<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.starq</groupId>
    <artifactId>starq</artifactId>
    <version>1.1.0</version>
    <relativePath>../pom.xml</relativePath>
  </parent>

  <artifactId>starq-kernels</artifactId>
  <description>GEMM, mode product and Jacobi SVD on memory segments</description>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-enforcer-plugin</artifactId>
      </plugin>
      <plugin>
        <!-- Derives the variants of a kernel from its one source, since C2 needs their differences to be constants. -->
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.1.0</version>
        <executions>
          <execution>
            <id>derive</id>
            <phase>generate-sources</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <property name="derived" value="${project.build.directory}/generated-sources/derived"/>
                <!-- DoubleDirectX is DoubleX on native memory. -->
                <copy todir="${derived}" encoding="UTF-8">
                  <fileset dir="main/java" includes="**/Double*.java">
                    <contains text="boolean DIRECT = false"/>
                  </fileset>
                  <regexpmapper from="^(.*)Double(\w+\.java)$" to="\1DoubleDirect\2"/>
                  <filterchain>
                    <replaceregex pattern="Double(Tile|Dots|Transposer)\b" replace="DoubleDirect\1" flags="g"/>
                    <replacestring from="DIRECT = false" to="DIRECT = true"/>
                  </filterchain>
                </copy>
                <copy file="${derived}/dev/starq/kernels/gemm/DoubleDirectTile.java"
                      tofile="${derived}/dev/starq/kernels/gemm/DoubleFixedTile.java" encoding="UTF-8">
                  <filterchain>
                    <replacestring from="DoubleDirectTile" to="DoubleFixedTile"/>
                    <replacestring from="FIXED = false" to="FIXED = true"/>
                  </filterchain>
                </copy>
                <!-- A number after the name of a kernel is its height in vectors. -->
                <macrodef name="lower">
                  <attribute name="kernel"/>
                  <attribute name="vectors"/>
                  <sequential>
                    <copy todir="${derived}" encoding="UTF-8">
                      <fileset dir="main/java" includes="**/Double@{kernel}.java"/>
                      <fileset dir="${derived}" includes="**/DoubleDirect@{kernel}.java"/>
                      <globmapper from="*.java" to="*@{vectors}.java"/>
                      <filterchain>
                        <replaceregex pattern="(Double(Direct)?@{kernel})\b" replace="\1@{vectors}" flags="g"/>
                        <replaceregex pattern="int VECTORS = \d" replace="int VECTORS = @{vectors}"/>
                      </filterchain>
                    </copy>
                  </sequential>
                </macrodef>
                <lower kernel="Tile" vectors="2"/>
                <lower kernel="Tile" vectors="3"/>
                <lower kernel="Strip" vectors="1"/>
                <!-- FloatX is DoubleX with its type names replaced. -->
                <copy todir="${derived}" encoding="UTF-8">
                  <fileset dir="main/java" includes="**/Double*.java"/>
                  <fileset dir="${derived}" includes="**/Double*.java"/>
                  <regexpmapper from="^(.*)Double(\w+\.java)$" to="\1Float\2"/>
                  <filterchain>
                    <replacestring from="double" to="float"/>
                    <replacestring from="Double" to="Float"/>
                    <replacestring from="DOUBLE" to="FLOAT"/>
                  </filterchain>
                </copy>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>derived</id>
            <goals>
              <goal>add-source</goal>
            </goals>
            <configuration>
              <sources>
                <source>${project.build.directory}/generated-sources/derived</source>
              </sources>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
