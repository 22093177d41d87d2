package org.ontomend;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import io.grpc.ChannelCredentials;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.ontomend.diagnoser.v1.Answer;
import org.ontomend.diagnoser.v1.AnswerSessionRequest;
import org.ontomend.diagnoser.v1.CreateSessionRequest;
import org.ontomend.diagnoser.v1.DeleteSessionRequest;
import org.ontomend.diagnoser.v1.DiagnoserServiceGrpc;
import org.ontomend.diagnoser.v1.DiagnoserServiceGrpc.DiagnoserServiceBlockingStub;
import org.ontomend.diagnoser.v1.GetSessionRequest;
import org.ontomend.diagnoser.v1.Problem;
import org.ontomend.diagnoser.v1.Query;
import org.ontomend.diagnoser.v1.RepairRequest;
import org.ontomend.diagnoser.v1.RepairResponse;
import org.ontomend.diagnoser.v1.Session;
import org.ontomend.diagnoser.v1.SessionOptions;
import org.ontomend.diagnoser.v1.SessionResult;
import org.ontomend.diagnoser.v1.SessionServiceGrpc;
import org.ontomend.diagnoser.v1.SessionServiceGrpc.SessionServiceBlockingStub;
import org.ontomend.diagnoser.v1.SessionState;

/**
 * A connection to the diagnoser that {@code ontomend serve} starts. Threads can share it.
 *
 * <p>A call that fails throws {@link OntomendException}.
 */
public final class Ontomend implements AutoCloseable {
  /** Every call is safe to repeat, and any replica answers it. gRPC takes numbers as doubles. */
  private static final Map<String, ?> SERVICE_CONFIG =
      ImmutableMap.of(
          "loadBalancingConfig",
          ImmutableList.of(ImmutableMap.of("round_robin", ImmutableMap.of())),
          "methodConfig",
          ImmutableList.of(
              ImmutableMap.of(
                  "name",
                  ImmutableList.of(ImmutableMap.of()),
                  "retryPolicy",
                  ImmutableMap.of(
                      "maxAttempts", 5.0,
                      "initialBackoff", "0.5s",
                      "maxBackoff", "4s",
                      "backoffMultiplier", 2.0,
                      "retryableStatusCodes", ImmutableList.of("UNAVAILABLE")))));

  private final ManagedChannel channel;

  private Ontomend(ManagedChannel channel) {
    this.channel = channel;
  }

  /** Connects to {@code HOST:PORT} in plain text. */
  public static Ontomend connect(String target) {
    return connect(target, InsecureChannelCredentials.create(), null);
  }

  /**
   * Connects to {@code HOST:PORT}.
   *
   * @param credentials such as {@code TlsChannelCredentials.create()}
   * @param token the bearer token, or null for none
   */
  public static Ontomend connect(String target, ChannelCredentials credentials, String token) {
    Metadata headers = new Metadata();
    if (token != null) {
      headers.put(
          Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + token);
    }
    return new Ontomend(
        Grpc.newChannelBuilder(target, credentials)
            .intercept(MetadataUtils.newAttachHeadersInterceptor(headers))
            .defaultServiceConfig(SERVICE_CONFIG)
            // Messages hold whole files, and gRPC repeats only the requests that it could buffer.
            .maxInboundMessageSize(Integer.MAX_VALUE)
            .perRpcBufferLimit(Integer.MAX_VALUE)
            .retryBufferSize(Integer.MAX_VALUE)
            .build());
  }

  /** Removes mappings from an alignment file until it is coherent with the two ontologies. */
  public RepairResponse repair(Path source, Path target, Path alignment) throws IOException {
    Problem problem = Inputs.problem(source, target, alignment);
    return repair(RepairRequest.newBuilder().setProblem(problem).build());
  }

  /** Repairs an alignment, with any of the request's options. */
  public RepairResponse repair(RepairRequest request) {
    return call(() -> diagnoser().repair(request));
  }

  /** Runs a debugging session to its end, asking {@code oracle} each query, and then deletes it. */
  public SessionResult debug(
      Problem problem, SessionOptions options, Function<Query, Answer> oracle) {
    CreateSessionRequest create =
        CreateSessionRequest.newBuilder()
            .setProblem(problem)
            .setOptions(options)
            .setRequestId(UUID.randomUUID().toString())
            .build();
    String id = call(() -> sessions().createSession(create)).getSession().getId();
    try {
      return answerUntilFinished(id, oracle);
    } finally {
      discard(id);
    }
  }

  /** The stub, for the other calls. {@link OntomendException#from} reads its errors. */
  public DiagnoserServiceBlockingStub diagnoser() {
    return DiagnoserServiceGrpc.newBlockingStub(channel);
  }

  /** The stub, for sessions that outlive a call of {@link #debug}. */
  public SessionServiceBlockingStub sessions() {
    return SessionServiceGrpc.newBlockingStub(channel);
  }

  /** Closes the connection, which cancels any call that is still running. */
  @Override
  public void close() {
    channel.shutdownNow();
  }

  private SessionResult answerUntilFinished(String id, Function<Query, Answer> oracle) {
    GetSessionRequest next = GetSessionRequest.newBuilder().setSessionId(id).setWait(true).build();
    while (true) {
      Session session = call(() -> sessions().getSession(next)).getSession();
      if (session.getState() == SessionState.SESSION_STATE_FINISHED) {
        return session.getResult();
      }
      AnswerSessionRequest answer =
          AnswerSessionRequest.newBuilder()
              .setSessionId(id)
              .setRevision(session.getRevision())
              .setAnswer(oracle.apply(session.getQuery()))
              .build();
      call(() -> sessions().answerSession(answer));
    }
  }

  private void discard(String id) {
    try {
      sessions().deleteSession(DeleteSessionRequest.newBuilder().setSessionId(id).build());
    } catch (StatusRuntimeException ignored) {
      // The session will expire, and this must not hide its result or an earlier error.
    }
  }

  private static <T> T call(Supplier<T> rpc) {
    try {
      return rpc.get();
    } catch (StatusRuntimeException error) {
      throw OntomendException.from(error);
    }
  }
}
