/** What is wrong with a line. The message continues "Line 7 of access.log ...". */
export class BadInput extends Error {}
