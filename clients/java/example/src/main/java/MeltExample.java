import de.uni_mannheim.informatik.dws.melt.matching_jena.MatcherPipelineYAAAJenaConstructor;
import de.uni_mannheim.informatik.dws.melt.matching_jena.MatcherYAAAJena;
import de.uni_mannheim.informatik.dws.melt.yet_another_alignment_api.Alignment;
import java.io.File;
import java.util.Properties;
import org.apache.jena.ontology.OntModel;
import org.apache.jena.ontology.OntModelSpec;
import org.apache.jena.rdf.model.ModelFactory;
import org.apache.jena.riot.RDFDataMgr;
import org.ontomend.Ontomend;
import org.ontomend.melt.OntomendFilter;

/**
 * A MELT pipeline whose last step is a repair.
 *
 * <p>Arguments: HOST:PORT SOURCE TARGET ALIGNMENT OUT
 */
public final class MeltExample {
  public static void main(String[] args) throws Exception {
    OntModel source = load(args[1]);
    OntModel target = load(args[2]);
    MatcherYAAAJena matcher = new FileMatcher(new File(args[3]));
    try (Ontomend ontomend = Ontomend.connect(args[0])) {
      MatcherYAAAJena pipeline =
          new MatcherPipelineYAAAJenaConstructor(matcher, new OntomendFilter(ontomend));
      Alignment coherent = pipeline.match(source, target, new Alignment(), new Properties());
      coherent.serialize(new File(args[4]));
    }
  }

  private static OntModel load(String file) {
    OntModel model = ModelFactory.createOntologyModel(OntModelSpec.OWL_MEM);
    RDFDataMgr.read(model, file);
    model.loadImports();
    return model;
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
