import de.uni_mannheim.informatik.dws.melt.yet_another_alignment_api.AlignmentParser;
import de.uni_mannheim.informatik.dws.melt.yet_another_alignment_api.Correspondence;
import java.io.File;

/** Prints the cells that MELT's own parser finds in a file, as tab-separated values. */
public final class PrintAlignment {
  public static void main(String[] args) throws Exception {
    for (Correspondence c : AlignmentParser.parse(new File(args[0]))) {
      System.out.printf(
          "%s\t%s\t%s\t%s%n",
          c.getEntityOne(), c.getEntityTwo(), c.getRelation(), c.getConfidence());
    }
  }
}
