import io.grpc.ChannelCredentials;
import io.grpc.TlsChannelCredentials;
import java.io.File;
import java.nio.file.Paths;
import org.ontomend.Ontomend;
import org.ontomend.OntomendException;

/** Arguments: HOST:PORT AUTHORITY TOKEN SOURCE TARGET ALIGNMENT. Prints how a repair ended. */
public final class SecureRepair {
  public static void main(String[] args) throws Exception {
    ChannelCredentials tls =
        TlsChannelCredentials.newBuilder().trustManager(new File(args[1])).build();
    try (Ontomend ontomend = Ontomend.connect(args[0], tls, args[2])) {
      var repair = ontomend.repair(Paths.get(args[3]), Paths.get(args[4]), Paths.get(args[5]));
      System.out.println("verified: " + repair.getVerified());
    } catch (OntomendException error) {
      System.out.println(error.getCode() + " " + error.getReason() + " " + error.getMetadata());
    }
  }
}
