import { applyDecorators, Header, type Type } from '@nestjs/common';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import { Route, type RouteOptions } from '../http/route.decorator';
import { ScimErrorDto } from './dto/error.dto';
import { SCIM_MEDIA_TYPE } from './messages';

export type Examples = Record<string, { summary: string; value: object }>;

const SCIM_API = {
  mediaType: SCIM_MEDIA_TYPE,
  errorMediaType: SCIM_MEDIA_TYPE,
  errorType: ScimErrorDto,
};

export function ScimRoute(options: RouteOptions): MethodDecorator {
  return applyDecorators(
    Route(['scim'], options, SCIM_API),
    Header('Content-Type', `${SCIM_MEDIA_TYPE}; charset=utf-8`),
  );
}

export function ScimBody(type: Type, examples: Examples): MethodDecorator {
  return applyDecorators(
    ApiConsumes(SCIM_MEDIA_TYPE, 'application/json'),
    ApiBody({ type, examples }),
  );
}
