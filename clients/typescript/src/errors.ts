import { fromBinary } from "@bufbuild/protobuf";
import { StringValueSchema } from "@bufbuild/protobuf/wkt";
import { ConnectError } from "@connectrpc/connect";

import { ErrorReason } from "./ontomend/common/v1/errors_pb.js";

/**
 * Why a call failed. It is UNSPECIFIED when the error is not the service's, as when none could be
 * reached, or when the reason is newer than these stubs: fall back on the error's code.
 */
export function errorReason(error: unknown): ErrorReason {
  for (const detail of ConnectError.from(error).details) {
    if ("type" in detail && detail.type === "google.rpc.ErrorInfo") {
      // The runtime has no ErrorInfo. Its reason is string field 1, just as a StringValue's value.
      const name = fromBinary(StringValueSchema, detail.value).value;
      return ErrorReason[name as keyof typeof ErrorReason] ?? ErrorReason.UNSPECIFIED;
    }
  }
  return ErrorReason.UNSPECIFIED;
}
