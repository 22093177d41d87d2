import java.io.BufferedReader;
import java.io.File;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import org.semanticweb.HermiT.Configuration;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.io.OWLXMLOntologyFormat;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.profiles.OWL2DLProfile;

/** Answers the judge: one line out for each line in, whose fields are separated by tabs. */
public class OwlApi {
  public static void main(String[] arguments) throws Exception {
    var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = requests.readLine()) != null; ) {
      String[] fields = line.split("\t");
      System.out.println(fields[0].equals("merge") ? merge(fields) : profile(fields[1]));
    }
  }

  /** merge OUT IN...: writes the logical axioms as OWL/XML, and declares every entity. */
  static String merge(String[] fields) throws Exception {
    var manager = OWLManager.createOWLOntologyManager();
    var merged = manager.createOntology();
    for (int i = 2; i < fields.length; i++) {
      var ontology = load(fields[i]);
      for (OWLAxiom axiom : ontology.getLogicalAxioms()) {
        manager.addAxiom(merged, axiom.getAxiomWithoutAnnotations());
      }
      for (OWLEntity entity : ontology.getSignature()) {
        if (!entity.isBuiltIn() && !entity.isOWLAnnotationProperty() && !entity.isOWLDatatype()) {
          manager.addAxiom(merged, manager.getOWLDataFactory().getOWLDeclarationAxiom(entity));
        }
      }
    }
    manager.saveOntology(merged, new OWLXMLOntologyFormat(), IRI.create(new File(fields[1])));
    return "merged";
  }

  /** profile IN: whether properties are used as OWL 2 DL allows, and if not, who notices. */
  static String profile(String path) throws Exception {
    var ontology = load(path);
    if (hermitRefuses(ontology)) {
      return "refused";
    }
    boolean violated =
        new OWL2DLProfile()
            .checkOntology(ontology).getViolations().stream()
                .map(violation -> violation.getClass().getSimpleName())
                .anyMatch(name -> name.matches("UseOf(NonSimple.*|PropertyInChainCausesCycle)"));
    return violated ? "overlooked" : "dl";
  }

  static boolean hermitRefuses(OWLOntology ontology) {
    var configuration = new Configuration();
    configuration.ignoreUnsupportedDatatypes = true;
    try {
      new Reasoner(configuration, ontology).dispose();
      return false;
    } catch (IllegalArgumentException refusal) {
      if (refusal.getMessage().matches("(?s).*(Non-simple property|not regular).*")) {
        return true;
      }
      throw refusal;
    }
  }

  static OWLOntology load(String path) throws OWLOntologyCreationException {
    return OWLManager.createOWLOntologyManager().loadOntologyFromOntologyDocument(new File(path));
  }
}
