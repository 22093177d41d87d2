package org.ontomend;

import com.google.protobuf.ByteString;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.ontomend.common.v1.Document;
import org.ontomend.common.v1.Ontology;
import org.ontomend.diagnoser.v1.Alignment;
import org.ontomend.diagnoser.v1.Problem;

/** Puts files into messages. The service detects their formats. */
public final class Inputs {
  private Inputs() {}

  /** The content of a file, under the file's name. */
  public static Document document(Path file) throws IOException {
    return Document.newBuilder()
        .setContent(ByteString.copyFrom(Files.readAllBytes(file)))
        .setName(file.getFileName().toString())
        .build();
  }

  /** The problem whose suspects are an alignment's mappings. */
  public static Problem problem(Path source, Path target, Path alignment) throws IOException {
    return Problem.newBuilder()
        .addOntologies(Ontology.newBuilder().setDocument(document(source)))
        .addOntologies(Ontology.newBuilder().setDocument(document(target)))
        .setAlignment(Alignment.newBuilder().setDocument(document(alignment)))
        .build();
  }
}
