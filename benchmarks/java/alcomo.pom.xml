<?xml version="1.0" encoding="UTF-8"?>
<!-- Only to have Maven fetch ALCOMO and what it needs. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>org.ontomend</groupId>
  <artifactId>alcomo-contender</artifactId>
  <version>0</version>
  <dependencies>
    <dependency>
      <groupId>de.uni-mannheim.informatik.dws</groupId>
      <artifactId>alcomo</artifactId>
      <version>1.1</version>
    </dependency>
  </dependencies>
</project>
