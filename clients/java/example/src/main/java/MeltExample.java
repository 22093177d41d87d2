import de.uni_mannheim.informatik.dws.melt.matching_jena.MatcherPipelineYAAAJenaConstructor;
import de.uni_mannheim.informatik.dws.melt.matching_jena.MatcherYAAAJena;
import de.uni_mannheim.informatik.dws.melt.yet_another_alignment_api.Alignment;
import java.io.File;
import java.net.URL;
import java.util.Properties;
import org.apache.jena.ontology.OntModel;
import org.ontomend.Ontomend;
import org.ontomend.melt.OntomendFilter;

/**
 * A MELT pipeline whose last step is a repair.
 *
 * <p>Arguments: HOST:PORT SOURCE TARGET ALIGNMENT OUT
 */
public final class MeltExample {
  public static void main(String[] args) throws Exception {
    URL source = new File(args[1]).toURI().toURL();
    URL target = new File(args[2]).toURI().toURL();
    MatcherYAAAJena matcher = new FileMatcher(new File(args[3]));
    try (Ontomend ontomend = Ontomend.connect(args[0])) {
      MatcherYAAAJena pipeline =
          new MatcherPipelineYAAAJenaConstructor(matcher, new OntomendFilter(ontomend));
      Alignment coherent = pipeline.match(source, target, new Alignment(), new Properties());
      coherent.serialize(new File(args[4]));
    }
  }

  /** Stands for your matcher: it reads its result from a file. */
  private static final class FileMatcher extends MatcherYAAAJena {
    private final File file;

    FileMatcher(File file) {
      this.file = file;
    }

    @Override
    public Alignment match(OntModel source, OntModel target, Alignment input, Properties properties)
        throws Exception {
      return new Alignment(file);
    }
  }
}
