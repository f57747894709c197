<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.starq</groupId>
    <artifactId>starq</artifactId>
    <version>1.2.0</version>
    <relativePath>../pom.xml</relativePath>
  </parent>

  <artifactId>starq-kernels</artifactId>
  <description>GEMM, mode product and Jacobi SVD on memory segments</description>

  <properties>
    <test.kernels>vector</test.kernels>
  </properties>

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
                <!-- A change to a source discards all copies, so that none outlives the source that it came from. -->
                <dependset>
                  <srcfileset dir="." includes="pom.xml main/java/**/Double*.java"/>
                  <targetfileset dir="${derived}" erroronmissingdir="false"/>
                </dependset>
                <!-- A number after the name of the tile is its height in vectors. One more copy reads A from the stage. -->
                <macrodef name="lower">
                  <attribute name="vectors"/>
                  <attribute name="name" default="DoubleTile@{vectors}"/>
                  <attribute name="staged" default="false"/>
                  <sequential>
                    <copy todir="${derived}" encoding="UTF-8">
                      <fileset dir="main/java" includes="**/DoubleTile.java"/>
                      <globmapper from="*DoubleTile.java" to="*@{name}.java"/>
                      <filterchain>
                        <replaceregex pattern="DoubleTile\b" replace="@{name}" flags="g"/>
                        <replacestring from="STAGED = false" to="STAGED = @{staged}"/>
                        <replaceregex pattern="int VECTORS = \d" replace="int VECTORS = @{vectors}"/>
                      </filterchain>
                    </copy>
                  </sequential>
                </macrodef>
                <lower vectors="1"/>
                <lower vectors="2"/>
                <lower vectors="3"/>
                <lower vectors="2" name="DoubleStagedTile" staged="true"/>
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
