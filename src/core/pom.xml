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

  <artifactId>starq-core</artifactId>
  <description>Tensors, transforms, the star-Q algebra and its decompositions</description>

  <properties>
    <test.kernels>vector</test.kernels>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.starq</groupId>
      <artifactId>starq-kernels</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-enforcer-plugin</artifactId>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <!-- Mutation testing, as docs/development.md describes it. -->
      <id>mutation</id>
      <properties>
        <!-- The most mutants of one class. -->
        <mutants.each>5</mutants.each>
      </properties>
      <build>
        <plugins>
          <plugin>
            <groupId>org.pitest</groupId>
            <artifactId>pitest-maven</artifactId>
            <version>1.30.2</version>
            <dependencies>
              <dependency>
                <groupId>org.pitest</groupId>
                <artifactId>pitest-junit5-plugin</artifactId>
                <version>1.2.3</version>
              </dependency>
            </dependencies>
            <executions>
              <execution>
                <phase>test</phase>
                <goals>
                  <goal>mutationCoverage</goal>
                </goals>
              </execution>
            </executions>
            <configuration>
              <threads>2</threads>
              <timeoutFactor>1.0</timeoutFactor>
              <parseSurefireArgLine>false</parseSurefireArgLine>
              <!-- The mutants are in core, so the scalar twins serve, and no JVM waits for vector code. -->
              <jvmArgs>
                <arg>-Xmx1g</arg>
                <arg>-XX:+UseSerialGC</arg>
                <arg>-Dstarq.kernels=scalar</arg>
                <arg>-Djqwik.tries.default=25</arg>
                <arg>-Djqwik.reporting.onlyfailures=true</arg>
                <arg>-Djqwik.database=</arg>
                <arg>-Dstarq.root=${starq.root}</arg>
              </jvmArgs>
              <targetTests>
                <class>dev.starq.*Test</class>
                <class>dev.starq.*Properties</class>
              </targetTests>
              <excludedGroups>slow</excludedGroups>
              <excludedTestClasses>
                <class>dev.starq.ApiTest</class>
                <class>dev.starq.EngineTest</class>
              </excludedTestClasses>
              <features>
                <feature>+CLASSLIMIT(limit[${mutants.each}])</feature>
              </features>
              <!-- PIT runs on Maven's own JDK. Under an older one it loads no test, and would still succeed. -->
              <coverageThreshold>50</coverageThreshold>
              <outputFormats>HTML,CSV</outputFormats>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
