import de.uni_mannheim.informatik.dws.alcomo.ExtractionProblem;
import de.uni_mannheim.informatik.dws.alcomo.Settings;
import de.uni_mannheim.informatik.dws.alcomo.mapping.Mapping;
import de.uni_mannheim.informatik.dws.alcomo.ontology.IOntology;

/** Alcomo greedy|optimal SOURCE TARGET ALIGNMENT OUT: a repair with complete reasoning. */
public class Alcomo {
  public static void main(String[] arguments) throws Exception {
    Settings.BLACKBOX_REASONER = Settings.BlackBoxReasoner.HERMIT;
    Settings.ONE_TO_ONE = false;
    boolean greedy = arguments[0].equals("greedy");
    var problem =
        new ExtractionProblem(
            ExtractionProblem.ENTITIES_CONCEPTSPROPERTIES,
            greedy ? ExtractionProblem.METHOD_GREEDY : ExtractionProblem.METHOD_OPTIMAL,
            ExtractionProblem.REASONING_COMPLETE);
    problem.bindSourceOntology(new IOntology(arguments[1]));
    problem.bindTargetOntology(new IOntology(arguments[2]));
    problem.bindMapping(new Mapping(arguments[3]));
    if (!problem.solve()) {
      System.exit(1);
    }
    problem.getExtractedMapping().write(arguments[4], Mapping.FORMAT_RDF);
    System.exit(0);
  }
}
