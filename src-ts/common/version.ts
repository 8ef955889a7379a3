/** The build fills it in. */
declare const PACKAGE_VERSION: string;

export const VERSION: string = PACKAGE_VERSION;
