import { crashSuite } from "./suite.js";

crashSuite("fsync");
